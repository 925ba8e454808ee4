import "./tester.css";

import {
  AudioWaveform,
  Bell,
  Code,
  DatabaseBackup,
  Gauge,
  ListTree,
  RefreshCw,
  SearchX,
  Settings2,
  Zap,
} from "lucide-preact";
import type { ComponentType } from "preact";

import { api } from "../api/client";
import { EditorPanel } from "../editor/panel";
import { href, replace } from "../shell/router";
import { Button } from "../ui/button";
import { sentence } from "../ui/format";
import { Empty, Page } from "../ui/layout";
import { Notice } from "../ui/messages";
import { type Tab, Tabs } from "../ui/tabs";
import { Actions } from "./actions";
import { EventsPanel } from "./events";
import { GeneralPanel } from "./general";
import { HardwarePanel } from "./hardware";
import { IsduPanel } from "./isdu";
import { Loaded } from "./loaded";
import {
  type Connection,
  functions,
  type FunctionSpec,
  type Inventory,
  type PanelProps,
  testerHref,
  testerTitle,
  usePolled,
  useReads,
} from "./model";
import { Observer } from "./observer";
import { connect, Overview } from "./overview";
import { SimulationPanel } from "./simulation";
import { StoragePanel } from "./storage";
import { TracesPanel } from "./traces";

const INVENTORY_MS = 1000;

interface Panel extends Tab {
  View: ComponentType<PanelProps>;
}

const PANELS: [Panel, ...Panel[]] = [
  { id: "general", title: "General", icon: Settings2, View: GeneralPanel },
  { id: "isdu", title: "ISDU", icon: ListTree, View: IsduPanel },
  { id: "storage", title: "Data Storage", icon: DatabaseBackup, View: StoragePanel },
  { id: "events", title: "Events", icon: Bell, View: EventsPanel },
  { id: "hardware", title: "Hardware", icon: Gauge, View: HardwarePanel },
  { id: "simulation", title: "Simulation", icon: Zap, View: SimulationPanel },
  { id: "traces", title: "Traces", icon: AudioWaveform, View: TracesPanel },
  { id: "editor", title: "Editor", icon: Code, View: EditorPanel },
];

function Panels({
  tester,
  connection,
  panelId,
}: PanelProps & { connection?: Connection; panelId?: string }) {
  const panel = PANELS.find(({ id }) => id === panelId) ?? PANELS[0];
  const status = useReads(tester, ["Status"]).value?.[0];
  const about = [
    connection && `${connection.url}, ID ${Number(tester.device)}`,
    tester.description,
    status && `Hardware: ${String(status.HardwareVersion)}`,
    status && `Firmware: ${String(status.FirmwareVersion)}`,
  ];
  return (
    <Page
      title={testerTitle(tester)}
      summary={about.filter(Boolean).join(" · ") || "\u00a0"}
      actions={<Actions tester={tester} />}
    >
      <Tabs
        label="Panels"
        tabs={PANELS}
        current={panel.id}
        onChange={(id) => replace(testerHref(tester, id))}
      >
        <div class="tester-layout">
          <div class="stack tester-panel">
            <panel.View tester={tester} />
          </div>
          <Observer tester={tester} status={status} />
        </div>
      </Tabs>
    </Page>
  );
}

function Lost({ tester, url, cause }: PanelProps & { url: string; cause: string }) {
  return (
    <Page
      title={testerTitle(tester)}
      summary={url}
      actions={
        <Button icon={RefreshCw} kind="primary" onClick={() => connect(url)}>
          Reconnect
        </Button>
      }
    >
      <Notice tone="bad">The connection to this device is lost. {sentence(cause)}</Notice>
    </Page>
  );
}

function TesterPage({
  inventory,
  id,
  panelId,
}: {
  inventory: Inventory;
  id: string;
  panelId?: string;
}) {
  const tester = inventory.testers.find((one) => one.id === id);
  const connection = inventory.connections.find((one) => one.id === tester?.connection);
  if (!tester) {
    return (
      <Empty icon={SearchX} title="This test device is not there">
        <a href={href("testers")}>Show all test devices</a>
      </Empty>
    );
  }
  if (connection?.lost)
    return <Lost tester={tester} url={connection.url} cause={connection.lost} />;
  return <Panels key={id} tester={tester} connection={connection} panelId={panelId} />;
}

async function loadInventory(): Promise<Inventory> {
  if (functions.value.length === 0)
    functions.value = await api.get<FunctionSpec[]>("/api/testers/functions");
  return api.get<Inventory>("/api/testers");
}

export function TestersPage({ path: [id, panelId] }: { path: string[] }) {
  return (
    <Loaded from={usePolled(id ?? "", loadInventory, INVENTORY_MS)}>
      {(inventory) =>
        id ? (
          <TesterPage inventory={inventory} id={id} panelId={panelId} />
        ) : (
          <Overview {...inventory} />
        )
      }
    </Loaded>
  );
}
