/** The test devices that there are, and finding more. */
import { Cable, FlaskConical, Plus, Radar, RefreshCw, Unplug } from "lucide-preact";
import { useState } from "preact/hooks";

import { portPath } from "../api/bench";
import { api } from "../api/client";
import { ports } from "../api/live";
import { useResource } from "../api/resource";
import { StateBadge } from "../port/device";
import { isEmpty, ownAlias, portTitle } from "../port/names";
import { go } from "../shell/router";
import { Button } from "../ui/button";
import { TextField } from "../ui/fields";
import { counted, hex, sentence } from "../ui/format";
import { Badge, Card, Empty, Page } from "../ui/layout";
import { attempt, Notice } from "../ui/messages";
import { type Column, Table } from "../ui/table";
import {
  changing,
  type Connection,
  type Inventory,
  panelsHref,
  portOf,
  type Tester,
  testerHref,
  testerTitle,
} from "./model";

export function connect(url: string): Promise<unknown> {
  return changing(api.post("/api/connections", { url }));
}

function Tile({ tester }: { tester: Tester }) {
  const port = portOf(tester)?.info.value;
  const ids =
    port?.link &&
    `${hex(port.link.vendorId, 4)} / ${hex(port.link.deviceId, 6)} · ${port.link.bitrate}`;
  return (
    <a class="tester-tile" href={testerHref(tester)}>
      <FlaskConical />
      <span class="grow">
        <strong class="clipped">{testerTitle(tester)}</strong>
        <span class="muted clipped">{port ? (ownAlias(port) ?? ids) : tester.description}</span>
      </span>
      {port ? <StateBadge port={port} /> : <Badge>ID {tester.device}</Badge>}
    </a>
  );
}

function Tiles({ testers }: { testers: Tester[] }) {
  return (
    <div class="tester-tiles">
      {testers.map((tester) => (
        <Tile key={tester.id} tester={tester} />
      ))}
    </div>
  );
}

function OnTheBench({ testers }: { testers: Tester[] }) {
  const free = ports.value
    .map(({ info }) => info.value)
    .find((port) => !port.remote && isEmpty(port));
  const add = free && (
    <Button
      icon={Plus}
      kind="primary"
      onClick={async () => {
        await changing(api.put(portPath(free, "/device"), { kind: "tester" }));
        go(panelsHref(free));
      }}
    >
      Plug one into {portTitle(free).toLowerCase()}
    </Button>
  );
  return (
    <Card title="On the bench" note="Simulated, with our master" actions={add}>
      {testers.length > 0 ? (
        <Tiles testers={testers} />
      ) : (
        <Empty icon={FlaskConical} title="No port holds a test device">
          {!free && "Unplug a device to make room for one."}
        </Empty>
      )}
    </Card>
  );
}

function Chain({
  connection: { id, url, lost },
  testers,
}: {
  connection: Connection;
  testers: Tester[];
}) {
  const path = `/api/connections/${id}`;
  const actions = (
    <>
      <Button
        icon={RefreshCw}
        onClick={() => (lost ? connect(url) : changing(api.post(`${path}/refresh`)))}
      >
        {lost ? "Reconnect" : "List again"}
      </Button>
      <Button icon={Unplug} onClick={() => changing(api.delete(path))}>
        Disconnect
      </Button>
    </>
  );
  return (
    <Card
      title={url}
      note={
        <Badge dot tone={lost ? "bad" : "good"}>
          {lost ? "Lost" : "Connected"}
        </Badge>
      }
      actions={actions}
    >
      {lost && <Notice tone="bad">{sentence(lost)}</Notice>}
      <Tiles testers={testers} />
    </Card>
  );
}

interface Finding {
  url: string;
  devices?: { name: string }[];
  error?: string;
}

function findingText({ devices, error }: Finding): string {
  if (!devices) return "Not scanned";
  return error
    ? sentence(error)
    : `${counted(devices.length, "device")}: ${devices.map(({ name }) => name).join(", ")}`;
}

function Finder({ connections }: { connections: Connection[] }) {
  const offered = useResource<string[]>("/api/connections/offered", { everyMs: 3000 });
  const [findings, setFindings] = useState<Finding[]>([]);
  const [address, setAddress] = useState("");
  const urls =
    offered.value?.filter((url) => !connections.some((other) => other.url === url)) ?? [];
  const scan = async () =>
    setFindings((await api.post<{ ports: Finding[] }>("/api/connections/scan", { urls })).ports);
  const connectTyped = () => connect(address.trim()).then(() => setAddress(""));
  const columns: Column<Finding>[] = [
    { title: "Port", width: 260, class: "mono", cell: ({ url }) => url },
    {
      title: "Found",
      cell: (finding) => (
        <span class={finding.devices?.length ? "" : "muted"}>{findingText(finding)}</span>
      ),
    },
    {
      title: "",
      width: 124,
      cell: ({ url }) => (
        <Button icon={Cable} onClick={() => connect(url)}>
          Connect
        </Button>
      ),
    },
  ];
  const note =
    urls.length > 0
      ? "A scan sends a few octets to each port below"
      : "No further serial port is on offer";
  return (
    <Card
      flush
      title="Connect"
      note={offered.problem ?? note}
      actions={
        <Button icon={Radar} disabled={urls.length === 0} onClick={scan}>
          Scan
        </Button>
      }
    >
      {urls.length > 0 && (
        <Table
          label="Ports on offer"
          columns={columns}
          rows={urls.map((url) => findings.find((one) => one.url === url) ?? { url })}
          rowKey={({ url }) => url}
        />
      )}
      <div class="strip">
        <TextField
          mono
          label="Address"
          placeholder="tcp://127.0.0.1:6131, or a serial port"
          value={address}
          onInput={setAddress}
          onEnter={() => void attempt(connectTyped())}
        />
        <Button icon={Cable} disabled={!address.trim()} onClick={connectTyped}>
          Connect
        </Button>
      </div>
    </Card>
  );
}

export function Overview({ testers, connections }: Inventory) {
  return (
    <Page
      title="Test devices"
      summary="Devices that can be anything, and misbehave on request, to test a master"
    >
      <OnTheBench testers={testers.filter(({ connection }) => !connection)} />
      {connections.map((connection) => (
        <Chain
          key={connection.id}
          connection={connection}
          testers={testers.filter((tester) => tester.connection === connection.id)}
        />
      ))}
      <Finder connections={connections} />
    </Page>
  );
}
