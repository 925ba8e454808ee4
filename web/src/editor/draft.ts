/** The script in the editor. The browser remembers it, saved or not. */
import { batch, computed, signal } from "@preact/signals";

import { api } from "../api/client";
import { changing } from "../tester/model";
import { preference } from "../ui/preference";

export const BLANK =
  "<Script>\n  <!-- Type < for the commands, or choose a template. -->\n  \n</Script>\n";

/** Empty until it is saved. */
export const name = preference("script.name", "");
export const text = preference("script.text", BLANK);
const openedText = preference("script.opened", BLANK);
export const isChanged = computed(() => text.value !== openedText.value);
/** Goes up when another script is opened. */
export const opening = signal(0);

export function scriptPath(scriptName: string): string {
  return `/api/scripts/${encodeURIComponent(scriptName)}`;
}

export function open(newName: string, content: string): void {
  batch(() => {
    name.value = newName;
    text.value = openedText.value = content.replace(/\r\n?/g, "\n");
    opening.value++;
  });
}

export async function saveAs(newName: string): Promise<void> {
  const saved = text.value;
  await changing(api.put(scriptPath(newName), { text: saved }));
  name.value = newName;
  openedText.value = saved;
}

const DECLARED_ENCODING = /^(<\?xml[^>]*encoding\s*=\s*["'])([^"']*)/;

function decode(octets: Uint8Array): string {
  const [first, second] = octets;
  if (first === 0xff || second === 0) return new TextDecoder("utf-16le").decode(octets);
  if (first === 0xfe || first === 0) return new TextDecoder("utf-16be").decode(octets);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(octets);
  } catch {
    const western = new TextDecoder("windows-1252").decode(octets);
    const declared = DECLARED_ENCODING.exec(western)?.[2];
    return declared && !/^utf/i.test(declared) ? new TextDecoder(declared).decode(octets) : western;
  }
}

/** However it was saved. From here on it is UTF-8, and says so. */
export async function textOfFile(file: File): Promise<string> {
  return decode(new Uint8Array(await file.arrayBuffer())).replace(DECLARED_ENCODING, "$1UTF-8");
}
