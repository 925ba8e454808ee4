import { AudioWaveform, Download, Eraser, ScanSearch, ScrollText } from "lucide-preact";
import { useMemo, useState } from "preact/hooks";

import { api, withQuery } from "../api/client";
import { go, href } from "../shell/router";
import type { Trace } from "../traces/model";
import { Button } from "../ui/button";
import { type Choice, SearchField, SelectField } from "../ui/fields";
import { saveFile } from "../ui/files";
import { count, counted, matches, spacedOctets } from "../ui/format";
import { Badge, Card, Empty } from "../ui/layout";
import { attempt } from "../ui/messages";
import { type Column, LongTable } from "../ui/table";
import { Loaded } from "./loaded";
import { type PanelProps, set, testerPath, testerTitle, useReads, type Values } from "./model";
import { words } from "./values";

/** What each level adds. */
const LEVELS = {
  Protocol: ["Off", "States, requests, faults", "Also busy M-sequences", "Everything"],
  Physical: ["Off", "Wake-ups, supply, levels", "Also damaged octets"],
  ProcessData: ["Off", "Changes of the outputs", "Also of the inputs"],
};

interface DeviceRecord {
  timeUs: number;
  text: string;
}

interface Records {
  count: number;
  records: DeviceRecord[];
}

function contentOf(text: string): string {
  const [kind = "", ...rest] = text.split(" ");
  const hasOctets = ["message", "answer", "inputs", "outputs"].includes(kind);
  return rest
    .map((word) => (hasOctets && /^([0-9a-f]{2})+$/.test(word) ? spacedOctets(word) : word))
    .join(" ");
}

const COLUMNS: Column<DeviceRecord>[] = [
  {
    title: "Device time",
    width: 150,
    class: "mono muted",
    cell: ({ timeUs }) => `${(timeUs / 1e6).toFixed(6)} s`,
  },
  { title: "Kind", width: 100, cell: ({ text }) => text.split(" ")[0] },
  {
    title: "Content",
    class: "mono",
    cell: ({ text }) => <span title={text}>{contentOf(text)}</span>,
  },
];

function Levels({ tester, levels }: PanelProps & { levels: Values[] }) {
  return (
    <div class="values">
      {Object.entries(LEVELS).map(([Type, names], at) => (
        <SelectField<number>
          key={Type}
          label={words(Type)}
          value={Math.min(Number(levels[at]?.Level), names.length - 1)}
          choices={names.map((name, level): Choice<number> => [level, name])}
          onChange={(Level) => void attempt(set(tester, "TraceLevel", { Type, Level }))}
        />
      ))}
    </div>
  );
}

function Fill({ status: { Used, Capacity, Full } }: { status: Values }) {
  return (
    <>
      <progress aria-label="Buffer" value={Number(Used)} max={Number(Capacity)} />
      <span class="numeric">
        {count(Number(Used))} of {count(Number(Capacity))} octets
      </span>
      {Full && <Badge tone="warning">Full: empty it to go on</Badge>}
    </>
  );
}

function RecordList({ tester }: PanelProps) {
  const [read, setRead] = useState<Records>();
  const [query, setQuery] = useState("");
  const [follow, setFollow] = useState(true);
  const shown = useMemo(
    () => read?.records.filter(({ text }) => matches(query, text)) ?? [],
    [read, query],
  );
  const capture = () => api.file(testerPath(tester, "/trace/capture"));
  const analyze = async () => {
    const trace = await api.post<Trace>(
      withQuery("/api/traces", { name: `${testerTitle(tester)}.pcapng` }),
      await capture(),
    );
    go(href("traces", trace.id));
  };
  const actions = (
    <>
      {read && <SearchField label="Filter the records" value={query} onInput={setQuery} />}
      <Button
        icon={Download}
        onClick={async () => saveFile(`${tester.id}.pcapng`, await capture())}
      >
        Save
      </Button>
      <Button
        icon={ScanSearch}
        label="Decodes it, and checks it against the standard"
        onClick={analyze}
      >
        Analyze
      </Button>
      <Button
        icon={ScrollText}
        kind="primary"
        onClick={async () => setRead(await api.get<Records>(testerPath(tester, "/trace")))}
      >
        Read
      </Button>
    </>
  );
  const part =
    read && read.records.length < read.count ? `The last ${count(read.records.length)} of ` : "";
  return (
    <Card
      flush
      title="Records"
      note={read && part + counted(read.count, "record")}
      actions={actions}
    >
      {shown.length > 0 ? (
        <LongTable
          label="Records"
          columns={COLUMNS}
          count={shown.length}
          rowAt={(position) => shown[position]}
          follow={follow}
          onFollow={setFollow}
          tone={({ text }) => (text.startsWith("fault") ? "warning" : undefined)}
        />
      ) : (
        <Empty
          icon={AudioWaveform}
          title={read ? "No records" : "The device records what the master does"}
        >
          {!read && "Read its buffer as it is, or analyze it on a timeline."}
        </Empty>
      )}
    </Card>
  );
}

export function TracesPanel({ tester }: PanelProps) {
  const reads = [
    "TraceStatus",
    ...Object.keys(LEVELS).map((Type) => ({ get: "TraceLevel", values: { Type } })),
  ];
  return (
    <Loaded from={useReads(tester, reads)}>
      {([status = {}, ...levels]) => (
        <>
          <Card
            title="Recording"
            note={<Fill status={status} />}
            actions={
              <Button icon={Eraser} onClick={() => set(tester, "ResetTraceBuffer")}>
                Empty the buffer
              </Button>
            }
          >
            <Levels tester={tester} levels={levels} />
          </Card>
          <RecordList tester={tester} />
        </>
      )}
    </Loaded>
  );
}
