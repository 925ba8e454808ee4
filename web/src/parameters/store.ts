import { type Signal, signal } from "@preact/signals";

import { type PortAddress, portPath } from "../api/bench";
import { api } from "../api/client";
import type { Value } from "../api/iodd";
import { explain } from "../ui/messages";

export interface Parameter {
  raw: string;
  values: Value[];
}

export interface Known {
  values?: Value[];
  problem?: string;
}

export const SYSTEM_COMMAND = 2;

/** A device answers one ISDU at a time; a second request hides the round trip. */
const READERS = 2;

export function parameterPath(port: PortAddress, index: number, subindex = 0): string {
  return portPath(port, subindex ? `/parameters/${index}.${subindex}` : `/parameters/${index}`);
}

/** The values of a device's parameters, as they were last read. */
export class ParameterStore {
  private known = new Map<number, Signal<Known>>();

  constructor(private port: PortAddress) {}

  at(index: number): Signal<Known> {
    const known = this.known.get(index) ?? signal({});
    this.known.set(index, known);
    return known;
  }

  async read(index: number): Promise<void> {
    try {
      const { values } = await api.get<Parameter>(parameterPath(this.port, index));
      this.at(index).value = { values };
    } catch (failure) {
      this.at(index).value = { problem: explain(failure) };
    }
  }

  /** A large device takes minutes, so the urgent ones go first, as they are at each moment. */
  async readAll(indices: number[], urgent: () => number[], cancel: AbortSignal): Promise<void> {
    const queue = new Set(indices);
    const reader = async () => {
      while (!cancel.aborted) {
        const index = urgent().find((other) => queue.has(other)) ?? queue.values().next().value;
        if (index === undefined) return;
        queue.delete(index);
        await this.read(index);
      }
    };
    await Promise.all(Array.from({ length: READERS }, reader));
  }

  async write(index: number, subindex: number, value: string): Promise<void> {
    await api.put(parameterPath(this.port, index, subindex), { value });
  }
}
