import { Download } from "lucide-preact";
import { useState } from "preact/hooks";

import type { LogEntry } from "../api/bench";
import { log } from "../api/live";
import { Button } from "../ui/button";
import { SearchField, Segments } from "../ui/fields";
import { saveFile } from "../ui/files";
import { count, matches } from "../ui/format";
import { Card, Page } from "../ui/layout";
import { codeOf, LogTable, originOf } from "./table";

const LEVELS = {
  all: ["INFO", "NOTICE", "WARNING", "ERROR"],
  warnings: ["WARNING", "ERROR"],
  errors: ["ERROR"],
};

function line(entry: LogEntry): string {
  const { time, severity, message } = entry;
  return [
    time,
    severity,
    originOf(entry),
    codeOf(entry),
    message.mode,
    message.text.replace(/\s+/g, " "),
  ]
    .filter(Boolean)
    .join("  ");
}

export function LogPage() {
  const [query, setQuery] = useState("");
  const [level, setLevel] = useState<keyof typeof LEVELS>("all");
  const entries = log.value.filter(
    (entry) => LEVELS[level].includes(entry.severity) && (!query || matches(query, line(entry))),
  );
  const save = () => saveFile("iolab.log", new Blob(entries.map((entry) => `${line(entry)}\n`)));
  const actions = (
    <>
      <SearchField label="Find in the log" value={query} onInput={setQuery} />
      <Segments
        label="Severity"
        value={level}
        onChange={setLevel}
        choices={[
          ["all", "All"],
          ["warnings", "Warnings"],
          ["errors", "Errors"],
        ]}
      />
      <Button icon={Download} onClick={save}>
        Save
      </Button>
    </>
  );
  return (
    <Page title="Log" summary="What the gateway has done, and the events of all ports.">
      <Card flush title="Entries" note={count(entries.length)} actions={actions}>
        <LogTable label="Log" entries={entries} />
      </Card>
    </Page>
  );
}
