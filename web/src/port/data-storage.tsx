import { DatabaseBackup, Download, HardDriveUpload, Trash2 } from "lucide-preact";

import { type Port, restPortPath } from "../api/bench";
import { api } from "../api/client";
import type { Iodd } from "../api/iodd";
import { useResource } from "../api/resource";
import { parameterPath, SYSTEM_COMMAND } from "../parameters/store";
import { Button } from "../ui/button";
import { FileButton, saveFile } from "../ui/files";
import { counted, octetsToHex, spacedOctets } from "../ui/format";
import { Card, Empty } from "../ui/layout";
import { announce, Notice } from "../ui/messages";
import { type Column, Table } from "../ui/table";

const REFRESH_MS = 1000;
const OBJECT_HEADER = 4;
const PARAM_DOWNLOAD_STORE = "05";

/** As the REST interface has it, which is also the file's format. */
interface Backup {
  header: object;
  content: string;
}

interface StoredObject {
  index: number;
  subindex: number;
  data: string;
}

/** Each is an index of two octets, a subindex, a length and the data. */
function objectsOf(backup: Backup): StoredObject[] {
  const octets = Array.from(atob(backup.content), (character) => character.charCodeAt(0));
  const objects = [];
  while (octets.length >= OBJECT_HEADER) {
    const [high = 0, low = 0, subindex = 0, length = 0] = octets.splice(0, OBJECT_HEADER);
    objects.push({
      index: (high << 8) | low,
      subindex,
      data: octetsToHex(octets.splice(0, length)),
    });
  }
  return objects;
}

async function backupIn(file: File): Promise<unknown> {
  try {
    return JSON.parse(await file.text());
  } catch {
    throw new Error(`${file.name} is not a saved Data Storage set: it is not JSON`);
  }
}

export function DataStorage({ port, iodd }: { port: Port; iodd: Iodd | undefined }) {
  const path = restPortPath(port, "/datastorage");
  const { value: backup, problem, reload } = useResource<Backup>(path, { everyMs: REFRESH_MS });
  const objects = backup ? objectsOf(backup) : [];
  const validation = port.configuration.validationAndBackup ?? "";
  const isInUse = validation.endsWith("RESTORE");

  const store = (content: unknown) => api.post(path, content).then(reload);
  const upload = async () => {
    await api.put(parameterPath(port, SYSTEM_COMMAND), { raw: PARAM_DOWNLOAD_STORE });
    announce("good", "The device has asked the master for a backup.");
  };
  const columns: Column<StoredObject>[] = [
    {
      title: "Index",
      width: 76,
      class: "mono muted",
      cell: ({ index, subindex }) => (subindex ? `${index}.${subindex}` : index),
    },
    {
      title: "Parameter",
      cell: ({ index }) => iodd?.variables.find((variable) => variable.index === index)?.name,
    },
    { title: "Data", class: "mono", cell: ({ data }) => spacedOctets(data) },
  ];
  const actions = isInUse && (
    <>
      {validation.includes("BACKUP") && (
        <Button icon={HardDriveUpload} disabled={!port.link} onClick={upload}>
          Back up
        </Button>
      )}
      <FileButton accept=".json" onFile={(file) => backupIn(file).then(store)}>
        Load
      </FileButton>
      <Button
        icon={Download}
        label="Save the set"
        disabled={objects.length === 0}
        onClick={() =>
          saveFile(`${port.alias}-data-storage.json`, new Blob([JSON.stringify(backup, null, 2)]))
        }
      />
      <Button
        icon={Trash2}
        kind="danger"
        label="Clear the set"
        disabled={objects.length === 0}
        onClick={() => store({ header: {}, content: "" })}
      />
    </>
  );
  return (
    <Card
      flush
      title="Data Storage"
      note={objects.length > 0 && counted(objects.length, "object")}
      actions={actions}
    >
      {problem && (
        <div class="card-body">
          <Notice tone="bad">{problem}</Notice>
        </div>
      )}
      {objects.length > 0 && <Table label="Data Storage" columns={columns} rows={objects} />}
      {backup && objects.length === 0 && (
        <Empty icon={DatabaseBackup} title="The master holds no backup">
          {!isInUse &&
            "With validation set to Backup and restore, it keeps the device's parameters and gives them to a replacement."}
        </Empty>
      )}
    </Card>
  );
}
