/** A Data Storage set, as the REST interface has it. */
import { octetsToHex, spacedOctets } from "../ui/format";

const OBJECT_HEADER = 4;

export interface Backup {
  header: object;
  /** In base64. */
  content: string;
}

export interface StoredObject {
  index: number;
  place: string;
  octets: string;
}

/** "64", or "65.2" */
export function placeName(index: number, subindex: number): string {
  return subindex ? `${index}.${subindex}` : String(index);
}

/** Each is an index of two octets, a subindex, a length and the data. */
export function objectsOf(backup: Backup | undefined): StoredObject[] {
  const octets = Array.from(atob(backup?.content ?? ""), (character) => character.charCodeAt(0));
  const objects = [];
  while (octets.length >= OBJECT_HEADER) {
    const [high = 0, low = 0, subindex = 0, length = 0] = octets.splice(0, OBJECT_HEADER);
    const index = (high << 8) | low;
    const data = octetsToHex(octets.splice(0, length));
    objects.push({ index, place: placeName(index, subindex), octets: spacedOctets(data) });
  }
  return objects;
}
