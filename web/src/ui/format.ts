/** "0x002A" */
export function hex(value: number, digits: number): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, "0")}`;
}

/** "0a1b" as "0A 1B". */
export function spacedOctets(octets: string): string {
  return octets.toUpperCase().replace(/(..)(?=.)/g, "$1 ");
}

export function octetsToHex(octets: readonly number[]): string {
  return octets.map((octet) => octet.toString(16).padStart(2, "0")).join("");
}

export function hexToOctets(octets: string): number[] {
  return (octets.match(/../g) ?? []).map((pair) => parseInt(pair, 16));
}

/** Hex as people type it, with spaces, colons or 0x. Undefined if it is none. */
export function parseOctets(text: string): string | undefined {
  const words = text.replace(/0x/gi, " ").split(/[\s:,]+/);
  const isHex = words.every((word) => /^([0-9a-f]{2})*$/i.test(word));
  return isHex ? words.join("").toLowerCase() : undefined;
}

/** Decimal or 0x. Undefined if it is neither, or beyond `max`. */
export function parseInteger(text: string, max: number): number | undefined {
  const isInteger = /^(\d+|0x[0-9a-f]+)$/i.test(text.trim());
  return isInteger && Number(text) <= max ? Number(text) : undefined;
}

export function count(value: number): string {
  return value.toLocaleString("en-US");
}

/** "1 port", "2,000 ports" */
export function counted(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/** "2.3 ms" */
export function duration(seconds: number): string {
  const size = Math.abs(seconds);
  const [scale, unit] =
    size >= 1 || size === 0 ? [1, "s"] : size >= 1e-3 ? [1e3, "ms"] : [1e6, "µs"];
  return `${Number((seconds * scale).toPrecision(4))} ${unit}`;
}

const clockFormat = new Intl.DateTimeFormat("en-GB", {
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  fractionalSecondDigits: 3,
});

/** "08:30:00.123", in local time. */
export function clock(time: string | number): string {
  return clockFormat.format(new Date(time));
}

/** A first word that looks like a file's name is left as it is. */
export function capitalized(text: string): string {
  return text.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase());
}

/** Starts with a capital and ends with a stop, as the server's messages do not. */
export function sentence(text: string): string {
  const capital = capitalized(text);
  return /[.?!]$/.test(capital) ? capital : `${capital}.`;
}

export function matches(query: string, ...texts: (string | number | undefined)[]): boolean {
  const all = texts.join(" ").toLowerCase();
  return query
    .toLowerCase()
    .split(/\s+/)
    .every((word) => all.includes(word));
}
