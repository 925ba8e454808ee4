/** An IODD's model and its decoded values, as `iolab iodd info --json` has them too. */

export type Access = "ro" | "wo" | "rw";

/** A string stands for what JSON has no number for: "NaN", "INF", and integers from 2^63. */
export type Raw = number | string;

/** Shown value = raw * gradient + offset. */
export interface Display {
  gradient?: number;
  offset?: number;
  unit?: string;
  /** "Dec", "Dec.2", "Hex" or "Bin". */
  displayFormat?: string;
}

/** A single value has equal bounds. */
export interface Range {
  lower: Raw;
  upper: Raw;
  name?: string;
}

export interface Item extends Display {
  subindex: number;
  name: string;
  description?: string;
  type:
    | "BooleanT"
    | "UIntegerT"
    | "IntegerT"
    | "Float32T"
    | "StringT"
    | "OctetStringT"
    | "TimeT"
    | "TimeSpanT";
  bitLength: number;
  bitOffset: number;
  access: Access;
  /** Only these are allowed. */
  ranges?: Range[];
}

export interface Condition {
  index: number;
  subindex: number;
  value: number;
}

export interface Variable {
  index: number;
  id: string;
  name: string;
  description?: string;
  access: Access;
  type: Item["type"] | "ArrayT" | "RecordT";
  dynamic: boolean;
  items: Item[];
  condition?: Condition;
}

export interface VariableEntry extends Display {
  index: number;
  subindex: number;
  access: Access;
  button?: { value: Raw; description?: string; startedMessage?: string };
}

export interface MenuEntry {
  menu: string;
  condition?: Condition;
}

export interface Menu {
  id: string;
  name: string;
  entries: (VariableEntry | MenuEntry)[];
}

export type Role = "observer" | "maintenance" | "specialist";
export type Section = "identification" | "parameters" | "observation" | "diagnosis";

export interface Variant {
  productId: string;
  name: string;
  description: string;
  picture: string;
  icon: string;
  connection: string;
  connectionPicture: string;
  wires: { pin: number; color: string; function: string; name: string }[];
}

export interface Code {
  code: number;
  name: string;
  type?: string;
  description?: string;
}

export interface Finding {
  severity: "warning" | "error";
  line: number;
  message: string;
}

export interface Iodd {
  vendorId: number;
  deviceId: number;
  vendorName: string;
  vendorText: string;
  vendorUrl: string;
  vendorLogo: string;
  deviceName: string;
  deviceFamily: string;
  variants: Variant[];
  ioddVersion: string;
  documentVersion: string;
  releaseDate: string;
  language: string;
  languages: string[];
  revision: string;
  bitrate: string;
  minCycleTimeUs: number;
  mSequenceType: string;
  isdu: boolean;
  sio: boolean;
  blockParameter: boolean;
  dataStorage: boolean;
  processDataIn: Variable[];
  processDataOut: Variable[];
  variables: Variable[];
  events: Code[];
  menus: Menu[];
  roles: Record<Role, Partial<Record<Section, string>>>;
  findings: Finding[];
}

export interface Value {
  subindex: number;
  name: string;
  /** Unscaled; hex for the two kinds of string. */
  raw: Raw;
  value: number | boolean | string;
  unit: string;
  /** In its display format, without unit or label. */
  text: string;
  /** The name of its single value or range. */
  label?: string;
}

/** "21.5 °C", or the value's own name. */
export function valueText(value: Value): string {
  return value.label ?? `${value.text} ${value.unit}`.trim();
}
