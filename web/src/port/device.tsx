/** What is plugged into a port: its IODD, its pictures, and plugging another. */
import "./device.css";

import { signal } from "@preact/signals";
import { Cpu } from "lucide-preact";
import { useState } from "preact/hooks";

import { type Port, portPath } from "../api/bench";
import { api, withQuery } from "../api/client";
import type { Iodd } from "../api/iodd";
import { useResource } from "../api/resource";
import { Badge } from "../ui/layout";
import { preference } from "../ui/preference";
import { stateOf } from "./names";

export const IODD_FILES = ".xml,.zip";

export const language = preference("language", navigator.language.slice(0, 2));

/** An IODD that is being worked on comes again with the same IDs and version. */
const uploads = signal(0);

export async function plugIodd(port: Port, file: File): Promise<void> {
  await api.put(withQuery(portPath(port, "/iodd"), { name: file.name }), file);
  uploads.value++;
}

const POWER_CYCLE_MS = 500;

export function cyclePower(port: Port): Promise<unknown> {
  return api.post(portPath(port, "/power"), { offMs: POWER_CYCLE_MS });
}

/** It changes with the device on the port. */
export function deviceKey(port: Port): string {
  return JSON.stringify([port.master, port.port, port.iodd, uploads.value]);
}

/** In the user's language, where the IODD has it. Start anew when deviceKey() changes. */
export function useIodd(port: Port): { iodd?: Iodd; problem?: string } {
  const primary = useResource<Iodd>(port.iodd ? portPath(port, "/iodd") : undefined);
  const wanted = language.value;
  const differs = primary.value?.language !== wanted && primary.value?.languages.includes(wanted);
  const translated = useResource<Iodd>(
    differs ? withQuery(portPath(port, "/iodd"), { language: wanted }) : undefined,
  );
  return {
    iodd: translated.value ?? primary.value,
    problem: primary.problem ?? translated.problem,
  };
}

interface PictureProps {
  port: Port;
  /** The first of these that is there and can be shown. */
  names: (string | undefined)[];
  alt?: string;
  /** Without a picture, there is nothing in its place. */
  optional?: boolean;
}

export function Picture({ port, names, alt = "", optional }: PictureProps) {
  const [broken, setBroken] = useState<string[]>([]);
  // The query makes the browser fetch it anew for another device.
  const device = [port.iodd?.vendorId, port.iodd?.deviceId, uploads.value].join("-");
  const source = names
    .flatMap((name) =>
      name ? [`${portPath(port, `/pictures/${encodeURIComponent(name)}`)}?v=${device}`] : [],
    )
    .find((address) => !broken.includes(address));
  if (!source)
    return optional ? null : (
      <div class="picture none">
        <Cpu />
      </div>
    );
  return (
    <div class="picture">
      <img
        src={source}
        alt={alt}
        loading="lazy"
        draggable={false}
        onError={() => setBroken([...broken, source])}
      />
    </div>
  );
}

export function DevicePicture({ port }: { port: Port }) {
  return (
    <Picture
      port={port}
      names={[port.iodd?.picture, port.iodd?.icon]}
      alt="Picture of the device"
    />
  );
}

export function StateBadge({ port }: { port: Port }) {
  const [text, tone] = stateOf(port);
  return (
    <Badge dot tone={tone}>
      {text}
    </Badge>
  );
}
