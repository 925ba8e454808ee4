/** The bench as the gateway's openapi.yaml describes it. */
import type { Value } from "./iodd";

export interface PortAddress {
  master: number;
  port: number;
}

export type PortState =
  | "NO_DEVICE"
  | "DEACTIVATED"
  | "PORT_DIAG"
  | "PREOPERATE"
  | "OPERATE"
  | "DI"
  | "DO"
  | "POWER_OFF"
  | "NOT_AVAILABLE";

export interface Configuration {
  mode: string;
  validationAndBackup?: string;
  cycleTime?: { value: number; unit: "ms" };
  vendorId?: number;
  deviceId?: number;
  deviceAlias: string;
  iqConfiguration: string;
}

export interface Link {
  vendorId: number;
  deviceId: number;
  revision: string;
  bitrate: string;
  mSequenceType: string;
  cycleTimeUs: number;
  minCycleTimeUs: number;
  inputLength: number;
  outputLength: number;
  isdu: boolean;
}

export interface IoddSummary {
  vendorId: number;
  deviceId: number;
  vendorName: string;
  deviceName: string;
  productName: string;
  documentVersion: string;
  releaseDate: string;
  picture: string;
  icon: string;
  vendorLogo: string;
}

export interface Diagnosis {
  code: number;
  type: string;
  source: "port" | "device";
  text: string;
}

export interface Port extends PortAddress {
  alias: string;
  state: PortState;
  /** Its master is elsewhere, and nothing can be plugged in. */
  remote: boolean;
  /** Of what is plugged in, such as "simulated". */
  kind: string | null;
  configuration: Configuration;
  link: Link | null;
  iodd: IoddSummary | null;
  conditions: { index: number; values: Value[] }[];
  diagnoses: Diagnosis[];
  counters: { cycles: number; retries: number; losses: number };
}

export interface Clock {
  timeMs: number;
  lagMs: number;
}

export interface Bench {
  clock: Clock;
  /** What can be plugged in. */
  kinds: string[];
  masters: { master: number; name: string; ports: Port[] }[];
}

export interface Side {
  valid: boolean;
  raw: string;
  values: Value[];
  /** The id of the IODD's layout that holds. */
  layout?: string;
}

export interface ProcessData extends PortAddress {
  timeMs: number;
  in: Side | null;
  out: Side | null;
  /** The level of the I/Q line, while that is in use. */
  iq?: boolean;
}

export interface LogEntry {
  id: number;
  time: string;
  severity: "ERROR" | "WARNING" | "NOTICE" | "INFO";
  origin: { masterNumber?: number; portNumber?: number; deviceAlias?: string };
  /** An event has a code and a mode. */
  message: { text: string; code?: number; mode?: "SINGLESHOT" | "APPEARS" | "DISAPPEARS" };
}

export function isSamePort(a: Partial<PortAddress>, b: PortAddress): boolean {
  return a.master === b.master && a.port === b.port;
}

export function portPath({ master, port }: PortAddress, rest = ""): string {
  return `/api/masters/${master}/ports/${port}${rest}`;
}

/** The same in the IO-Link Community's interface. */
export function restPortPath({ master, port }: PortAddress, rest: string): string {
  return `/iolink/v1/masters/${master}/ports/${port}${rest}`;
}
