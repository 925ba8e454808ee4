/** The values of the function table as text, and what is wrong with what is typed. */
import { hex, parseOctets, spacedOctets } from "../ui/format";
import type { Values, ValueSpec } from "./model";

const INTEGER = /^([+-]?)(\d+|0x[0-9a-f]+)$/i;
const REAL = /^[+-]?(\d+\.?\d*(e[+-]?\d+)?|\.\d+|inf)$|^nan$/i;
const DURATION = /^(\d+\.?\d*|\.\d+)\s*(us|ms|s|sec|min|h|d)$/i;

export function textOf(spec: ValueSpec, value: Values[string]): string {
  if (value === undefined) return "";
  if (spec.format === "octets") return spacedOctets(String(value));
  if (spec.format !== "hex" || typeof value !== "number") return String(value);
  return hex(value, BigInt(spec.max).toString(16).length);
}

function isWithin(spec: ValueSpec, number: bigint | number): boolean {
  return BigInt(spec.min) <= number && number <= BigInt(spec.max);
}

function isInteger(spec: ValueSpec, text: string): boolean {
  const [, sign, digits] = INTEGER.exec(text) ?? [];
  return digits !== undefined && isWithin(spec, BigInt(digits) * (sign === "-" ? -1n : 1n));
}

function isGood(spec: ValueSpec, typed: string): boolean {
  const text = typed.trim();
  switch (spec.format) {
    case "flag":
      return true;
    case "text":
      return isWithin(spec, new TextEncoder().encode(typed).length);
    case "octets":
      return isWithin(spec, (parseOctets(text)?.length ?? Infinity) / 2);
    case "real":
      return REAL.test(text);
    case "duration":
      return DURATION.test(text);
    case "cycleTime":
      return DURATION.test(text) || isInteger(spec, text);
    default:
      return (
        spec.choices.some((name) => name.toLowerCase() === text.toLowerCase()) ||
        isInteger(spec, text)
      );
  }
}

export function problemOf(spec: ValueSpec, text: string): string | undefined {
  return isGood(spec, text) ? undefined : `Enter ${spec.limits}`;
}

/** As the device takes it. */
export function coded(spec: ValueSpec, text: string): string {
  if (spec.format === "octets") return parseOctets(text) ?? text;
  return spec.format === "text" ? text : text.trim();
}

/** "PDInLength" as "PD in length". */
export function words(name: string): string {
  const parts = name.match(/[A-Z]+s?(?![a-z])|[A-Z][a-z]+|\d+/g) ?? [name];
  return parts
    .map((part, at) => (at === 0 || /^[A-Z]{2}/.test(part) ? part : part.toLowerCase()))
    .join(" ");
}
