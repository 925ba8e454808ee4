import { Plus } from "lucide-preact";
import { useState } from "preact/hooks";

import { api, withQuery } from "../api/client";
import { ports } from "../api/live";
import { type IoddChoice, IoddSelect } from "../library/select";
import { isEmpty, portTitle } from "../port/names";
import { href, replace } from "../shell/router";
import { Fields, SelectField, TextField } from "../ui/fields";
import { DropZone, useDrop } from "../ui/files";
import { Card, Page } from "../ui/layout";
import { Notice } from "../ui/messages";
import { Tabs } from "../ui/tabs";
import { HeldTrace, RecordButtons, useTraces } from "./held";
import type { Trace } from "./model";

const NEW = "new";

interface Options {
  iodd?: IoddChoice;
  rate: string;
  polarity: string;
  channel: string;
}

function CaptureOptions({
  options,
  onChange,
}: {
  options: Options;
  onChange: (options: Options) => void;
}) {
  const auto = ["", "Find it out"] as const;
  return (
    <Card title="How to read a capture" note="Rarely needed">
      <Fields>
        <IoddSelect
          label="IODD"
          none="By the IDs in the capture"
          value={options.iodd}
          onChange={(iodd) => onChange({ ...options, iodd })}
        />
        <SelectField
          label="Rate"
          value={options.rate}
          choices={[auto, ["COM1", "COM1"], ["COM2", "COM2"], ["COM3", "COM3"]]}
          onChange={(rate) => onChange({ ...options, rate })}
        />
        <SelectField
          label="Polarity"
          value={options.polarity}
          choices={[auto, ["line", "C/Q line: idle is low"], ["uart", "UART: idle is high"]]}
          onChange={(polarity) => onChange({ ...options, polarity })}
        />
        <TextField
          label="Channel"
          placeholder="Find it out"
          value={options.channel}
          onInput={(channel) => onChange({ ...options, channel })}
        />
      </Fields>
    </Card>
  );
}

function RecordPort({ onStart }: { onStart: (trace: Trace) => void }) {
  const local = ports.value.map((port) => port.info.value).filter((port) => !port.remote);
  const [alias, setAlias] = useState<string>();
  const port = local.find((one) => (alias ? one.alias === alias : !isEmpty(one))) ?? local[0];
  if (!port) return null;
  const choices = local.map(
    (one) =>
      [one.alias, [portTitle(one), one.iodd?.deviceName].filter(Boolean).join(": ")] as const,
  );
  return (
    <Card title="Record a port">
      <SelectField label="Port" value={port.alias} choices={choices} onChange={setAlias} />
      <RecordButtons port={port} onStart={onStart} />
    </Card>
  );
}

export function TracesPage({ path: [id] }: { path: string[] }) {
  const traces = useTraces();
  const [options, setOptions] = useState<Options>({ rate: "", polarity: "", channel: "" });
  const show = (tab: string | number) => replace(href("traces", tab));
  const open = async (file: File) => {
    const { iodd, ...texts } = options;
    const given = Object.fromEntries(Object.entries(texts).filter(([, text]) => text));
    const trace = await api.post<Trace>(
      withQuery("/api/traces", { name: file.name, ...given, ...iodd }),
      file,
    );
    traces.reload();
    show(trace.id);
  };
  const drop = useDrop(open, true);
  const list = traces.value ?? [];
  const current = list.find((trace) => String(trace.id) === id) ?? (id ? undefined : list.at(-1));
  const tabs = [
    ...list.map((trace) => ({ id: String(trace.id), title: trace.name })),
    { id: NEW, title: "New trace", icon: Plus },
  ];
  const fresh = (
    <>
      <DropZone
        many
        title="Drop a capture"
        hint="A .txt trace or hex log, a CSV of octets or edges, a VCD, a sigrok .sr or a pcapng file, of up to 64 MB."
        onFile={open}
      />
      <div class="columns">
        <RecordPort
          onStart={(trace) => {
            traces.reload();
            show(trace.id);
          }}
        />
        <CaptureOptions options={options} onChange={setOptions} />
      </div>
    </>
  );
  const closed = () => {
    traces.reload();
    replace(href("traces"));
  };
  return (
    <Page
      title="Traces"
      summary="What master and device said on the wire, and who broke which rule."
    >
      {traces.problem && <Notice tone="bad">{traces.problem}</Notice>}
      <div class="stack grow" {...drop}>
        {traces.value && (
          <Tabs
            label="Traces"
            tabs={tabs}
            current={current ? String(current.id) : NEW}
            onChange={show}
          >
            {current ? (
              <HeldTrace trace={current} onChange={traces.reload} onClose={closed} />
            ) : (
              fresh
            )}
          </Tabs>
        )}
      </div>
    </Page>
  );
}
