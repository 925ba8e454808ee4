import { DatabaseBackup, Download, HardDriveUpload, Trash2 } from "lucide-preact";

import { type Backup, objectsOf, type StoredObject } from "../api/backup";
import { type Port, restPortPath } from "../api/bench";
import { api } from "../api/client";
import type { Iodd } from "../api/iodd";
import { useResource } from "../api/resource";
import { parameterPath, SYSTEM_COMMAND } from "../parameters/store";
import { Button } from "../ui/button";
import { FileButton, saveFile } from "../ui/files";
import { counted } from "../ui/format";
import { Card, Empty } from "../ui/layout";
import { announce, Notice } from "../ui/messages";
import { type Column, Table } from "../ui/table";

const REFRESH_MS = 1000;
const PARAM_DOWNLOAD_STORE = "05";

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
  const objects = objectsOf(backup);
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
      cell: ({ place }) => place,
    },
    {
      title: "Parameter",
      cell: ({ index }) => iodd?.variables.find((variable) => variable.index === index)?.name,
    },
    { title: "Data", class: "mono", cell: ({ octets }) => octets },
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
