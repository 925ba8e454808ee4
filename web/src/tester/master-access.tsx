import { useState } from "preact/hooks";

import type { Port } from "../api/bench";
import { api } from "../api/client";
import { Button } from "../ui/button";
import { TextField } from "../ui/fields";
import { hexToOctets, octetsToHex, parseOctets, spacedOctets } from "../ui/format";
import { explain, Notice } from "../ui/messages";
import type { Tone } from "../ui/theme";
import { changing } from "./model";

/** Has the bench's master read or write a parameter over the wire. */
export function MasterAccess({
  port,
  index,
  subindex,
}: {
  port: Port;
  index: number;
  subindex?: number;
}) {
  const [text, setText] = useState("");
  const [outcome, setOutcome] = useState<[Tone, string]>();
  const item = subindex ? `/subindices/${subindex}` : "";
  const path = `/iolink/v1/devices/${encodeURIComponent(port.alias)}/parameters/${index}${item}/value?format=byteArray`;
  const octets = parseOctets(text);

  const read = async () => {
    const value = await api.get<number[]>(path);
    setText(spacedOctets(octetsToHex(value)));
    return "The master has read these octets.";
  };
  const write = async () => {
    await changing(api.post(path, hexToOctets(octets ?? "")));
    return "The device has taken the master's write.";
  };
  const show = (work: Promise<string>) =>
    work.then(
      (news) => setOutcome(["good", news]),
      (failure: unknown) => setOutcome(["bad", explain(failure)]),
    );
  return (
    <div class="value-group" role="group" aria-label="Through the master">
      <h3>Through the master</h3>
      <div class="strip">
        <TextField
          bare
          mono
          label="Octets on the wire"
          placeholder="Octets"
          value={text}
          problem={octets === undefined ? "Enter hex, such as 04 B0" : undefined}
          onInput={setText}
        />
        <Button onClick={() => show(read())}>Read</Button>
        <Button disabled={!octets} onClick={() => show(write())}>
          Write
        </Button>
      </div>
      {outcome && <Notice tone={outcome[0]}>{outcome[1]}</Notice>}
    </div>
  );
}
