import { ScrollText } from "lucide-preact";
import { useState } from "preact/hooks";

import type { LogEntry } from "../api/bench";
import { portTitle } from "../port/names";
import { clock, hex } from "../ui/format";
import { Badge, Empty } from "../ui/layout";
import { type Column, LongTable } from "../ui/table";

const SEVERITIES = {
  ERROR: ["Error", "bad"],
  WARNING: ["Warning", "warning"],
  NOTICE: ["Notice", "accent"],
  INFO: ["Info", "neutral"],
} as const;

const MODES = { SINGLESHOT: "", APPEARS: "appears", DISAPPEARS: "disappears" };

export function originOf({
  origin: { masterNumber: master, portNumber: port, deviceAlias },
}: LogEntry): string {
  if (!master) return "Gateway";
  if (!port) return `Master ${master}`;
  return portTitle({ master, port }) + (deviceAlias ? ", device" : "");
}

export function codeOf({ message: { code } }: LogEntry): string {
  return code === undefined ? "" : hex(code, 4);
}

const COLUMNS: Column<LogEntry>[] = [
  {
    title: "Time",
    width: 122,
    class: "mono muted",
    cell: ({ time }) => <time title={time}>{clock(time)}</time>,
  },
  {
    title: "Severity",
    width: 90,
    cell: ({ severity }) => <Badge tone={SEVERITIES[severity][1]}>{SEVERITIES[severity][0]}</Badge>,
  },
  { title: "From", width: 140, cell: originOf },
  { title: "Code", width: 72, class: "mono muted", cell: codeOf },
  {
    title: "Message",
    cell: ({ message }) => (
      <span title={message.text}>
        {message.text} <span class="muted">{message.mode && MODES[message.mode]}</span>
      </span>
    ),
  },
];

/** It follows the newest entry until the user scrolls back. */
export function LogTable({ label, entries }: { label: string; entries: readonly LogEntry[] }) {
  const [follow, setFollow] = useState(true);
  if (entries.length === 0) return <Empty icon={ScrollText} title="No entries" />;
  return (
    <LongTable
      label={label}
      columns={COLUMNS}
      count={entries.length}
      rowAt={(position) => entries[position]}
      follow={follow}
      onFollow={setFollow}
    />
  );
}
