import { Trash2 } from "lucide-preact";

import { api, withQuery } from "../api/client";
import { ports } from "../api/live";
import { IODD_FILES } from "../port/device";
import { portHref, portTitle } from "../port/names";
import { Button } from "../ui/button";
import { DropZone } from "../ui/files";
import { counted, hex } from "../ui/format";
import { Card, Page } from "../ui/layout";
import { announce, Notice } from "../ui/messages";
import { type Column, Table } from "../ui/table";
import { choiceOf, libraryChanges, type LibraryEntry, useLibrary } from "./select";

async function add(file: File): Promise<void> {
  const entry = await api.post<LibraryEntry>(withQuery("/api/iodds", { name: file.name }), file);
  libraryChanges.value++;
  announce("good", `${entry.deviceName || file.name} is added.`);
}

async function remove(entry: LibraryEntry): Promise<void> {
  await api.delete(withQuery("/iolink/v1/iodds", { ...choiceOf(entry) }));
  libraryChanges.value++;
}

function Uses({ entry }: { entry: LibraryEntry }) {
  const uses = ports.value
    .map((port) => port.info.value)
    .filter(({ iodd }) => iodd?.vendorId === entry.vendorId && iodd.deviceId === entry.deviceId);
  const [first] = uses;
  if (!first) return null;
  return (
    <a href={portHref(first)}>
      {uses.length > 1 ? counted(uses.length, "port") : portTitle(first)}
    </a>
  );
}

const COLUMNS: Column<LibraryEntry>[] = [
  { title: "Device", cell: (entry) => entry.deviceName },
  { title: "Vendor", cell: (entry) => entry.vendorName },
  {
    title: "IDs",
    width: 150,
    class: "mono muted",
    cell: (entry) => `${hex(entry.vendorId, 4)} ${hex(entry.deviceId, 6)}`,
  },
  { title: "IO-Link", width: 70, cell: (entry) => entry.revision },
  {
    title: "Document",
    width: 180,
    class: "numeric",
    cell: (entry) => `${entry.documentVersion}, ${entry.releaseDate}`,
  },
  { title: "In use", width: 90, cell: (entry) => <Uses entry={entry} /> },
  {
    title: "",
    width: 56,
    cell: (entry) =>
      entry.uploaded && (
        <Button
          kind="quiet"
          icon={Trash2}
          label={`Remove ${entry.deviceName}`}
          onClick={() => remove(entry)}
        />
      ),
  },
];

export function LibraryPage() {
  const { value: entries = [], problem } = useLibrary();
  return (
    <Page
      title="IODDs"
      summary="They give names and units to real devices and to captures, and devices to conformance runs."
    >
      {problem && <Notice tone="bad">{problem}</Notice>}
      <DropZone
        many
        title="Drop IODDs or their zips"
        hint="A zip also brings the pictures and languages."
        accept={IODD_FILES}
        onFile={add}
      />
      {entries.length > 0 && (
        <Card flush title="Library" note={counted(entries.length, "IODD")}>
          <Table
            label="IODDs"
            columns={COLUMNS}
            rows={entries}
            rowKey={(entry) => JSON.stringify(choiceOf(entry))}
          />
        </Card>
      )}
    </Page>
  );
}
