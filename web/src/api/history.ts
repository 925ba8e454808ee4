import { hex, hexToOctets } from "../ui/format";
import type { ProcessData, Side } from "./bench";
import type { Value } from "./iodd";

export const HISTORY_SECONDS = 300;

/** Only changes are sent, so after a longer pause the last value has held until just now. */
const LONGEST_SLOPE_SECONDS = 0.15;

export type Direction = "in" | "out";

/** An item of the process data that is a number or a boolean; without an IODD, an octet. */
export interface Channel {
  /** "in.2" */
  key: string;
  name: string;
  unit: string;
  binary: boolean;
}

/** Without an IODD, each octet stands for an item. */
export function valuesOf(direction: Direction, side: Side): Value[] {
  if (side.values.length > 0) return side.values;
  return hexToOctets(side.raw).map((raw, subindex) => ({
    subindex,
    name: `${direction === "in" ? "Input" : "Output"} octet ${subindex}`,
    raw,
    value: raw,
    unit: "",
    text: hex(raw, 2),
  }));
}

function readingsOf(direction: Direction, side: Side | null): [Channel, number | null][] {
  if (!side) return [];
  return valuesOf(direction, side).map(({ subindex, name, unit, value }) => [
    { key: `${direction}.${subindex}`, name, unit, binary: typeof value === "boolean" },
    side.valid && typeof value !== "string" ? Number(value) : null,
  ]);
}

/** A port's recent process data, in columns. It starts anew when layout or units change. */
export class History {
  channels: Channel[] = [];
  /** In seconds since 1970. */
  times: number[] = [];
  /** One for each channel. Null stands for data that was invalid, or is no number. */
  columns: (number | null)[][] = [];
  private signature = "";

  add(data: ProcessData): void {
    const readings = [...readingsOf("in", data.in), ...readingsOf("out", data.out)];
    const channels = readings.map(([channel]) => channel);
    const signature = JSON.stringify(channels);
    if (readings.length > 0 && signature !== this.signature) {
      Object.assign(this, { signature, channels, times: [], columns: channels.map(() => []) });
    }
    const last = this.times.at(-1);
    const time = Math.max(data.timeMs / 1000, last ?? 0);
    if (last !== undefined && time - last > LONGEST_SLOPE_SECONDS) {
      this.times.push(time);
      for (const column of this.columns) column.push(column.at(-1) ?? null);
    }
    this.times.push(time);
    this.columns.forEach((column, position) => column.push(readings[position]?.[1] ?? null));

    const old = this.startOf(time - HISTORY_SECONDS);
    if (old > this.times.length / 10) {
      for (const list of [this.times, ...this.columns]) list.splice(0, old);
    }
  }

  /** The position of the sample that held at that time. */
  private startOf(time: number): number {
    let first = 0;
    for (let end = this.times.length; end - first > 1;) {
      const middle = (first + end) >> 1;
      if ((this.times[middle] ?? time) <= time) first = middle;
      else end = middle;
    }
    return first;
  }

  /** The times and those channels' values, with the last sample held until `to`. */
  between(from: number, to: number, positions: number[]): [number[], ...(number | null)[][]] {
    const start = this.startOf(from);
    const held = positions.map((position) => {
      const column = this.columns[position] ?? [];
      return [...column.slice(start), column.at(-1) ?? null];
    });
    return [[...this.times.slice(start), Math.max(to, this.times.at(-1) ?? to)], ...held];
  }
}
