/** An item's value as the user sees and types it, in the display of one menu entry. */
import type { Display, Item, Range, Raw, Value } from "../api/iodd";
import { parseOctets, spacedOctets } from "../ui/format";

/** For the gateway to encode, or what is wrong. */
export type Reading = { text: string; problem?: never } | { problem: string; text?: never };

const LARGEST_FLOAT32 = 3.4028234663852886e38;
const MOST_RANGES_TOLD = 4;
/** Stands in for the range of a Float32T that has none. */
const FLOAT_SPAN = [0, 100];

function numberOf(raw: Raw): number {
  return Number(String(raw).replace("INF", "Infinity"));
}

function isScaled(display: Display): boolean {
  return display.gradient !== undefined;
}

function isInteger(item: Item): boolean {
  return item.type === "UIntegerT" || item.type === "IntegerT";
}

/** The least and the most that the item's bits hold. */
function limitsOf(item: Item): [bigint, bigint] {
  const span = 1n << BigInt(item.bitLength);
  return item.type === "IntegerT" ? [-span / 2n, span / 2n - 1n] : [0n, span - 1n];
}

function showNumber(raw: Raw | bigint, item: Item, display: Display): string {
  const radix = { Hex: 16, Bin: 2 }[display.displayFormat ?? ""];
  const decimals = /^Dec\.(\d+)$/.exec(display.displayFormat ?? "")?.[1];
  if (isInteger(item) && !isScaled(display) && !Number(decimals)) {
    if (!radix) return String(raw);
    const digits = BigInt.asUintN(item.bitLength, BigInt(raw)).toString(radix).toUpperCase();
    const width = Math.ceil(item.bitLength / Math.log2(radix));
    return (radix === 16 ? "0x" : "0b") + digits.padStart(width, "0");
  }
  const value = numberOf(String(raw)) * (display.gradient ?? 1) + (display.offset ?? 0);
  if (!Number.isFinite(value)) return String(raw);
  return decimals ? value.toFixed(Number(decimals)) : String(Number(value.toPrecision(12)));
}

export function unitOf(item: Item, display: Display): string | undefined {
  return item.type === "TimeSpanT" ? "s" : display.unit;
}

export function show(value: Value, item: Item, display: Display): string {
  if (item.type === "OctetStringT") return spacedOctets(String(value.raw));
  const isNumber = isInteger(item) || item.type === "Float32T";
  // JSON.parse() rounds large integers; their text is exact.
  const isRounded = isInteger(item) && !Number.isSafeInteger(value.raw);
  return isNumber && !isRounded ? showNumber(value.raw, item, display) : value.text;
}

function isSingle(range: Range): boolean {
  return range.lower === range.upper;
}

function holds(range: Range, raw: number): boolean {
  return numberOf(range.lower) <= raw && raw <= numberOf(range.upper);
}

/** The name of the single value, or else of the range, that it is in. */
export function nameOf(raw: Raw, item: Item): string | undefined {
  const fitting = item.ranges?.filter((range) => holds(range, numberOf(raw)));
  return (fitting?.find(isSingle) ?? fitting?.[0])?.name;
}

/** For an item that takes nothing but single values: those, unscaled, and their names. */
export function choicesOf(item: Item, display: Display): [raw: string, name: string][] | undefined {
  if (item.type === "BooleanT") {
    return [0, 1].map((raw) => [String(raw), nameOf(raw, item) ?? String(raw === 1)]);
  }
  if (!item.ranges?.length || !item.ranges.every(isSingle)) return undefined;
  return item.ranges.map(({ lower, name }) => [
    String(lower),
    name ?? showNumber(lower, item, display),
  ]);
}

/** "0 to 100 %, or 255 (off)" */
export function allowed(item: Item, display: Display): string {
  const octets = item.bitLength / 8;
  const unit = display.unit ? ` ${display.unit}` : "";
  const between = (lower: Raw | bigint, upper: Raw | bigint) => {
    const ends = [lower, upper].map((end) => showNumber(end, item, display));
    return ((display.gradient ?? 1) < 0 ? ends.reverse() : ends).join(" to ") + unit;
  };
  const told = (range: Range) =>
    isSingle(range)
      ? showNumber(range.lower, item, display) + (range.name ? ` (${range.name})` : "")
      : between(range.lower, range.upper);
  const ranges = [...(item.ranges ?? [])].sort((a, b) => Number(isSingle(a)) - Number(isSingle(b)));
  if (ranges.length > 0) {
    const more =
      ranges.length > MOST_RANGES_TOLD ? [`${ranges.length - MOST_RANGES_TOLD} more`] : [];
    return [...ranges.slice(0, MOST_RANGES_TOLD).map(told), ...more].join(", or ");
  }
  switch (item.type) {
    case "StringT":
      return `up to ${octets} characters`;
    case "OctetStringT":
      return `${octets} octets in hex`;
    case "TimeT":
      return "a time like 2026-12-20T08:30:00";
    case "TimeSpanT":
      return "seconds, or a span like 1500ms";
    case "Float32T":
      return "any number";
    default:
      return between(...limitsOf(item));
  }
}

function readNumber(typed: string, item: Item, display: Display): Reading {
  const named = item.ranges?.find(
    (range) => isSingle(range) && range.name?.toLowerCase() === typed.toLowerCase(),
  );
  if (named) return { text: `raw:${named.lower}` };

  const bare =
    display.unit && typed.endsWith(display.unit) ? typed.slice(0, -display.unit.length) : typed;
  const digits = bare.trim().replace(/^([-+]?\d*),(\d+)$/, "$1.$2");
  const isWhole = /^([-+]?\d+|0x[0-9a-f]+|0b[01]+)$/i.test(digits);
  if (!isWhole && !/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(digits)) {
    return { problem: `Not a number. Allowed: ${allowed(item, display)}` };
  }
  // A limit is shown rounded, perhaps to just beyond itself.
  const limits = item.ranges?.flatMap((range) => [range.lower, range.upper]) ?? [];
  const limit = limits.find((end) => Number(showNumber(end, item, display)) === Number(digits));
  const outside =
    limit !== undefined
      ? { text: `raw:${limit}` }
      : { problem: `Out of range. Allowed: ${allowed(item, display)}` };
  const isAllowed = (raw: number) => item.ranges?.some((range) => holds(range, raw)) ?? true;
  const exact = (Number(digits) - (display.offset ?? 0)) / (display.gradient ?? 1);
  if (!(Math.abs(exact) <= LARGEST_FLOAT32)) return outside;
  if (!isInteger(item)) {
    const raw = Number(exact.toPrecision(9));
    return isAllowed(raw) ? { text: `raw:${raw}` } : outside;
  }
  if (!isScaled(display) && !Number.isInteger(exact)) return { problem: "Not a whole number" };

  const [least, most] = limitsOf(item);
  let raw = isWhole && !isScaled(display) ? BigInt(digits) : BigInt(Math.round(exact));
  // A negative number is shown in hex as its bits.
  if (/^0[xb]/i.test(digits) && !isScaled(display) && least < 0n && raw <= most - least) {
    raw = BigInt.asIntN(item.bitLength, raw);
  }
  return raw >= least && raw <= most && isAllowed(Number(raw)) ? { text: `raw:${raw}` } : outside;
}

export function read(typed: string, item: Item, display: Display): Reading {
  const octets = item.bitLength / 8;
  const unless = (isRight: boolean): Reading =>
    isRight ? { text: typed.trim() } : { problem: `Enter ${allowed(item, display)}` };
  switch (item.type) {
    case "StringT": {
      const { length } = new TextEncoder().encode(typed);
      return length <= octets
        ? { text: typed }
        : { problem: `Too long: ${length} octets, of ${octets} at most` };
    }
    case "OctetStringT":
      return unless(parseOctets(typed)?.length === 2 * octets);
    case "TimeT":
      return unless(/^\d{4}-\d\d-\d\d/.test(typed.trim()) && !Number.isNaN(Date.parse(typed)));
    case "TimeSpanT":
      return unless(/^-?(P.*\d.*[DHMS]|[\d.]+ ?[a-z]*)$/.test(typed.trim()));
    default:
      return readNumber(typed.trim(), item, display);
  }
}

/** A number that is more than a choice. */
export function isAnalog(item: Item): boolean {
  return (isInteger(item) || item.type === "Float32T") && !choicesOf(item, item);
}

/** The scaled ends of the item's widest range. */
export function spanOf(item: Item, display: Display): [least: number, most: number] {
  const width = (range: Range) => numberOf(range.upper) - numberOf(range.lower);
  const [widest] = (item.ranges ?? []).toSorted((a, b) => width(b) - width(a));
  const bits = isInteger(item) ? limitsOf(item).map(Number) : FLOAT_SPAN;
  const ends =
    widest && Number.isFinite(width(widest)) ? [widest.lower, widest.upper].map(numberOf) : bits;
  const scaled = ends.map((end) =>
    Number((end * (display.gradient ?? 1) + (display.offset ?? 0)).toPrecision(7)),
  );
  return [Math.min(...scaled), Math.max(...scaled)];
}
