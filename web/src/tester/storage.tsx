import { ArrowUpFromLine, X } from "lucide-preact";

import { type Backup, objectsOf, placeName, type StoredObject } from "../api/backup";
import { type Port, restPortPath } from "../api/bench";
import { api, Refusal } from "../api/client";
import { useResource } from "../api/resource";
import { Button } from "../ui/button";
import { Switch } from "../ui/fields";
import { count, hex } from "../ui/format";
import { Card } from "../ui/layout";
import { type Column, Table } from "../ui/table";
import { CallForm, Group } from "./form";
import { Loaded } from "./loaded";
import {
  call,
  inTurn,
  type PanelProps,
  portOf,
  set,
  type Tester,
  usePolled,
  useReads,
  valueNamed,
  type Values,
} from "./model";

const REFRESH_MS = 500;
const BAD_REQUEST = 400;
const ENTRY_DIGITS = 6;
const FLAGS = { Enabled: "Data Storage", Lock: "Locked", UploadFlag: "Upload flag" };
const FORCIBLE = ["State", "Size", "Checksum"];

function Control({ tester, current }: PanelProps & { current: Values }) {
  const automatic = FORCIBLE.filter((name) => !current[`${name}Forced`]);
  const shown = { ...current, ...Object.fromEntries(automatic.map((name) => [name, "Auto"])) };
  const note = `${String(current.State)} · ${count(Number(current.Size))} octets · checksum ${hex(Number(current.Checksum), 8)}`;
  return (
    <Card
      flush
      title="Index 3"
      note={note}
      actions={
        <Button icon={ArrowUpFromLine} onClick={() => set(tester, "RequestUpload")}>
          Request an upload
        </Button>
      }
    >
      <div class="switches value-group">
        {Object.entries(FLAGS).map(([name, label]) => (
          <span key={name} title={valueNamed("DataStorage", name).help}>
            <Switch
              label={label}
              on={current[name] === true}
              onChange={(on) => set(tester, "DataStorage", { [name]: on })}
            />
          </span>
        ))}
      </div>
      <CallForm tester={tester} function="DataStorage" current={shown}>
        {({ field }) => (
          <Group title="Tell the master something else">
            {field("Command")}
            {FORCIBLE.map((name) => field(name))}
          </Group>
        )}
      </CallForm>
    </Card>
  );
}

/** Each chained list, as its entries in hex. The device refuses to read past the last. */
async function readLists(tester: Tester): Promise<string[][]> {
  const lists: string[][] = [];
  for (let List = 0; List <= Number(valueNamed("DataStorageList", "List").max); List++) {
    try {
      const [answer] = await call(tester, [{ get: "DataStorageList", values: { List } }]);
      lists.push(String(answer?.Entries ?? "").match(new RegExp(`.{${ENTRY_DIGITS}}`, "g")) ?? []);
    } catch (failure) {
      if (List > 0 && failure instanceof Refusal && failure.status === BAD_REQUEST) break;
      throw failure;
    }
  }
  return lists;
}

/** From the lists as they are now. A write drops those behind it, so all are written again. */
async function removeEntry(tester: Tester, list: number, entry: string): Promise<void> {
  const calls = (await readLists(tester)).map((entries, List) => {
    const position = List === list ? entries.indexOf(entry) : -1;
    const Entries = entries.filter((_, at) => at !== position).join("");
    return { set: "DataStorageList", values: { List, Entries } };
  });
  await call(tester, calls);
}

function Entries({ tester, lists }: PanelProps & { lists: string[][] }) {
  const chips = lists.flatMap((entries, list) =>
    entries.map((entry) => {
      const name = placeName(parseInt(entry.slice(0, 4), 16), parseInt(entry.slice(4), 16));
      return (
        <li class="chip numeric">
          {name}
          <Button
            icon={X}
            kind="quiet"
            label={`Remove ${name}`}
            onClick={() => inTurn(tester, () => removeEntry(tester, list, entry))}
          />
        </li>
      );
    }),
  );
  return (
    <Card flush title="Index list" note={chips.length > 0 ? count(chips.length) : "Empty"}>
      {chips.length > 0 && (
        <ul class="chips" aria-label="Entries">
          {chips}
        </ul>
      )}
      <CallForm tester={tester} function="AddDataStorageEntry" action="Add">
        {({ field }) => (
          <Group>
            {field("Index")}
            {field("SubIndex", { label: "Subindex", placeholder: "0" })}
          </Group>
        )}
      </CallForm>
    </Card>
  );
}

const STORED_COLUMNS: Column<StoredObject>[] = [
  { title: "Index", width: 100, class: "numeric", cell: ({ place }) => place },
  { title: "Data", class: "mono", cell: ({ octets }) => octets },
];

function BackupCard({ port }: { port: Port }) {
  const stored = useResource<Backup>(restPortPath(port, "/datastorage"), {
    everyMs: REFRESH_MS,
  });
  const objects = objectsOf(stored.value);
  const isOn = port.configuration.validationAndBackup?.endsWith("RESTORE") ?? false;
  const configure = (on: boolean) => {
    const { vendorId, deviceId } = port.link ?? {};
    const backingUp = {
      mode: "IOLINK_MANUAL",
      validationAndBackup: "TYPE_COMPATIBLE_DEVICE_V1.1_BACKUP_AND_RESTORE",
      vendorId,
      deviceId,
    };
    return api.post(
      restPortPath(port, "/configuration"),
      on ? backingUp : { mode: "IOLINK_AUTOSTART" },
    );
  };
  return (
    <Card
      flush
      title="The master's backup"
      note={objects.length === 0 && "Empty"}
      actions={
        <Switch
          label="Back up and restore"
          on={isOn}
          disabled={!isOn && !port.link}
          onChange={configure}
        />
      }
    >
      <Loaded from={stored}>
        {() =>
          objects.length > 0 && <Table label="Backup" columns={STORED_COLUMNS} rows={objects} />
        }
      </Loaded>
    </Card>
  );
}

export function StoragePanel({ tester }: PanelProps) {
  const lists = usePolled(tester.id, () => readLists(tester), 4 * REFRESH_MS);
  const port = portOf(tester)?.info.value;
  return (
    <Loaded from={useReads(tester, ["DataStorage"])}>
      {([current = {}]) => (
        <>
          <Control tester={tester} current={current} />
          <Loaded from={lists}>{(value) => <Entries tester={tester} lists={value} />}</Loaded>
          {port && <BackupCard port={port} />}
        </>
      )}
    </Loaded>
  );
}
