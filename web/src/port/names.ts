import type { Port, PortAddress, PortState } from "../api/bench";
import { masters } from "../api/live";
import { href } from "../shell/router";
import type { Tone } from "../ui/theme";

/** "Port 2", or on a bench of several masters "Port 1.2". */
export function portTitle({ master, port }: PortAddress): string {
  return (masters.value?.length ?? 0) > 1 ? `Port ${master}.${port}` : `Port ${port}`;
}

export function portHref({ master, port }: PortAddress, ...rest: string[]): string {
  return href("bench", master, port, ...rest);
}

/** What a device of each kind is called, where it has no IODD to say so. */
const KIND_NAMES: Partial<Record<string, string>> = {
  tester: "Test device",
  bridge: "Serial bridge",
};

export function kindTitle(kind: string): string {
  return KIND_NAMES[kind] ?? kind;
}

export function isEmpty(port: Port): boolean {
  return !port.kind && !port.link;
}

export function deviceTitle(port: Port): string {
  if (isEmpty(port)) return "No device";
  const names = [port.iodd?.deviceName, port.iodd?.productName, KIND_NAMES[port.kind ?? ""]];
  return names.find(Boolean) ?? "Device without an IODD";
}

/** The alias, if the user has given one. */
export function ownAlias(port: Port): string | undefined {
  return port.alias === `master${port.master}port${port.port}` ? undefined : port.alias;
}

const STATES: Record<PortState, [text: string, tone: Tone]> = {
  NO_DEVICE: ["No answer", "warning"],
  DEACTIVATED: ["Deactivated", "neutral"],
  PORT_DIAG: ["Rejected", "bad"],
  PREOPERATE: ["Starting", "accent"],
  OPERATE: ["Operate", "good"],
  DI: ["Digital input", "accent"],
  DO: ["Digital output", "accent"],
  POWER_OFF: ["Power off", "neutral"],
  NOT_AVAILABLE: ["Not available", "warning"],
};

export function diagnosisTone(type: string): Tone {
  return type.toLowerCase() === "error" ? "bad" : "warning";
}

export function stateOf(port: Port): [text: string, tone: Tone] {
  if (port.state === "NO_DEVICE" && !port.kind) return ["Empty", "neutral"];
  if (port.state !== "OPERATE" || port.diagnoses.length === 0) return STATES[port.state];
  const hasError = port.diagnoses.some(({ type }) => diagnosisTone(type) === "bad");
  return hasError ? ["Error", "bad"] : ["Warning", "warning"];
}
