import { useState } from "preact/hooks";

import type { Port } from "../api/bench";
import { api } from "../api/client";
import { Button } from "../ui/button";
import { Fields, TextField } from "../ui/fields";
import { hexToOctets, parseInteger, parseOctets, spacedOctets } from "../ui/format";
import { Card } from "../ui/layout";
import { announce, attempt } from "../ui/messages";
import { type Parameter, parameterPath } from "./store";

const MOST_INDEX = 0xffff;
const MOST_SUBINDEX = 0xff;

function asText(octets: string): string | undefined {
  const text = String.fromCharCode(...hexToOctets(octets)).replace(/\0+$/, "");
  return /^[ -~]+$/.test(text) ? `As text: ${text}` : undefined;
}

/** Any index as octets, unchecked, so that it is the device that refuses. */
export function DirectAccess({ port }: { port: Port }) {
  const [indexText, setIndex] = useState("16");
  const [subindexText, setSubindex] = useState("0");
  const [data, setData] = useState("");
  const index = parseInteger(indexText, MOST_INDEX);
  const subindex = parseInteger(subindexText, MOST_SUBINDEX);
  const octets = parseOctets(data);
  const path =
    index === undefined || subindex === undefined
      ? undefined
      : parameterPath(port, index, subindex);

  const read = async () => path && setData(spacedOctets((await api.get<Parameter>(path)).raw));
  const write = async () => {
    if (!path) return;
    await api.put(path, { raw: octets });
    announce("good", "The device has taken it.");
  };
  const onEnter = () => void attempt(read());
  return (
    <Card title="Direct access" note="Any index, as octets">
      <Fields>
        <TextField
          label="Index"
          value={indexText}
          problem={index === undefined ? `Enter 0 to ${MOST_INDEX}` : undefined}
          onInput={setIndex}
          onEnter={onEnter}
        />
        <TextField
          label="Subindex"
          value={subindexText}
          problem={subindex === undefined ? `Enter 0 to ${MOST_SUBINDEX}` : undefined}
          onInput={setSubindex}
          onEnter={onEnter}
        />
      </Fields>
      <TextField
        mono
        label="Data"
        value={data}
        hint={octets && asText(octets)}
        problem={octets === undefined ? "Enter octets in hex, like 01 FF" : undefined}
        onInput={setData}
      />
      <div class="row">
        <Button kind="primary" disabled={!path} onClick={read}>
          Read
        </Button>
        <Button disabled={!path || octets === undefined} onClick={write}>
          Write
        </Button>
      </div>
    </Card>
  );
}
