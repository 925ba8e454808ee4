import type { Value } from "../api/iodd";
import type { Tone } from "../ui/theme";

export const LANES = [
  { id: "link", title: "Link", color: "series-4" },
  { id: "isdu", title: "ISDU", color: "series-1" },
  { id: "events", title: "Events", color: "series-6" },
  { id: "pd", title: "Process data", color: "series-3" },
  { id: "cycles", title: "M-sequences", color: "muted" },
  { id: "faults", title: "Faults", color: "warning" },
  { id: "violations", title: "Violations", color: "bad" },
] as const;

export type Lane = (typeof LANES)[number]["id"];

/** A number of records for each lane. */
export type Tally = Record<Lane, number>;

export function sum(tally: Tally, lanes: readonly Lane[]): number {
  return lanes.reduce((total, lane) => total + tally[lane], 0);
}

export interface Trace {
  id: number;
  name: string;
  /** Of a recording. */
  master?: number;
  port?: number;
  running: boolean;
  full: boolean;
  flaw?: string;
  deviceName?: string;
  /** Places are seconds, and otherwise numbers of M-sequences. */
  timed: boolean;
  from: number;
  to: number;
  counts: Tally;
  summary: {
    vendorId: number | null;
    deviceId: number | null;
    bitrate: string | null;
    mSequenceType: string | null;
    cycleTimeUs: number | null;
    layout?: { source: string };
    mSequences: number;
    checksumErrors: number;
    retries: number;
    violationCount: number;
  };
}

export interface TraceRecord {
  /** Among all the trace's records. */
  number: number;
  place: number;
  lane: Lane;
  kind: string;
  time: number | null;
  sequence: number;
  text: string;
  line?: number;
  master?: string;
  device?: string;
  data?: string;
  durationUs?: number;
  error?: string;
  rule?: string;
  side?: string;
  values?: Value[];
}

export function tracePath(trace: { id: number }, rest = ""): string {
  return `/api/traces/${trace.id}${rest}`;
}

export function laneTone(lane: Lane): Tone | undefined {
  if (lane === "violations") return "bad";
  return lane === "faults" ? "warning" : undefined;
}

const KIND_NAMES: Partial<Record<string, string>> = {
  "m-sequence": "M-sequence",
  isdu: "ISDU",
  pd: "Process data",
  storage: "Data Storage",
};

export function kindName(kind: string): string {
  return KIND_NAMES[kind] ?? kind.charAt(0).toUpperCase() + kind.slice(1);
}
