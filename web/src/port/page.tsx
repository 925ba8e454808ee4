import "./page.css";

import {
  ChevronLeft,
  ChevronRight,
  FlaskConical,
  Power,
  RotateCw,
  SearchX,
  Unplug,
} from "lucide-preact";

import { type Port, type PortAddress, portPath } from "../api/bench";
import { api } from "../api/client";
import { type LivePort, masters, portAt, ports, useWatch } from "../api/live";
import { go, href, replace } from "../shell/router";
import { panelsHref } from "../tester/model";
import { Button } from "../ui/button";
import { FileButton, useDrop } from "../ui/files";
import { capitalized, duration, hex } from "../ui/format";
import { Empty, type Fact, Facts, useTitle } from "../ui/layout";
import { Notice } from "../ui/messages";
import { Tabs } from "../ui/tabs";
import {
  cyclePower,
  deviceKey,
  DevicePicture,
  IODD_FILES,
  plugIodd,
  StateBadge,
  useIodd,
} from "./device";
import { deviceTitle, diagnosisTone, isEmpty, ownAlias, portHref, portTitle } from "./names";
import { PORT_TABS, type PortTab } from "./tabs";

function Actions({ port }: { port: Port }) {
  const isOff = port.state === "POWER_OFF";
  return (
    <div class="row">
      {port.kind === "tester" && (
        <Button icon={FlaskConical} kind="primary" onClick={() => go(panelsHref(port))}>
          Panels
        </Button>
      )}
      {!port.remote && !isEmpty(port) && (
        <FileButton accept={IODD_FILES} onFile={(file) => plugIodd(port, file)}>
          Replace
        </FileButton>
      )}
      {port.kind && (
        <Button icon={Unplug} onClick={() => api.delete(portPath(port, "/device"))}>
          Unplug
        </Button>
      )}
      <Button icon={RotateCw} label="Cycle the power" onClick={() => cyclePower(port)} />
      <Button
        icon={Power}
        kind={isOff ? "primary" : "plain"}
        label={isOff ? "Switch the power on" : "Switch the power off"}
        onClick={() => api.post(portPath(port, "/power"), { on: isOff })}
      />
    </div>
  );
}

function Crumbs({ live, tab }: { live: LivePort; tab: string }) {
  const port = live.info.value;
  const neighbour = (step: number, label: string, Icon: typeof ChevronLeft) => {
    const other = ports.value[ports.value.indexOf(live) + step]?.info.peek();
    return (
      other && (
        <a href={portHref(other, tab)} aria-label={label} title={label}>
          <Icon />
        </a>
      )
    );
  };
  return (
    <nav class="crumbs row muted" aria-label="Place">
      <a href={href("bench")}>Bench</a>/
      <span>{[portTitle(port), ownAlias(port)].filter(Boolean).join(" · ")}</span>
      {neighbour(-1, "Previous port", ChevronLeft)}
      {neighbour(1, "Next port", ChevronRight)}
    </nav>
  );
}

function Header({ port }: { port: Port }) {
  const { link } = port;
  const facts: Fact[] = [
    ["Vendor", port.iodd?.vendorName],
    ["Vendor ID", link && hex(link.vendorId, 4)],
    ["Device ID", link && hex(link.deviceId, 6)],
    ["IO-Link", link?.revision],
    ["Rate", link?.bitrate],
    ["Cycle", link && duration(link.cycleTimeUs / 1e6)],
    ["M-sequence", link?.mSequenceType],
  ];
  return (
    <header class="port-header">
      <DevicePicture port={port} />
      <div class="grow">
        <div class="row">
          <h1>{deviceTitle(port)}</h1>
          <StateBadge port={port} />
          <span class="grow" />
          <Actions port={port} />
        </div>
        <Facts across facts={facts} />
      </div>
    </header>
  );
}

function Content({ live, tabs, tab }: { live: LivePort; tabs: PortTab[]; tab: PortTab }) {
  const port = live.info.value;
  const { iodd, problem } = useIodd(port);
  return (
    <>
      {problem && <Notice tone="bad">{problem}</Notice>}
      <Tabs
        label="Port"
        tabs={tabs}
        current={tab.id}
        onChange={(id) => replace(portHref(port, id))}
      >
        <tab.View port={port} live={live} iodd={iodd} />
      </Tabs>
    </>
  );
}

function FoundPort({ live, tabId }: { live: LivePort; tabId?: string }) {
  const port = live.info.value;
  const tabs = PORT_TABS.filter((tab) => tab.applies?.(port) ?? true);
  const tab = tabs.find(({ id }) => id === tabId) ?? tabs[0] ?? PORT_TABS[0];
  const drop = useDrop((file) => plugIodd(port, file));
  useWatch(live);
  useTitle(`${portTitle(port)} · ${deviceTitle(port)}`);
  return (
    <div class="port-page stack grow" {...drop}>
      <Crumbs live={live} tab={tab.id} />
      <Header port={port} />
      {port.diagnoses.map(({ code, type, text }) => (
        <Notice key={code} tone={diagnosisTone(type)}>
          {capitalized(text)} <code class="muted">{hex(code, 4)}</code>
        </Notice>
      ))}
      <Content key={deviceKey(port)} live={live} tabs={tabs} tab={tab} />
    </div>
  );
}

export function PortPage({ address, tab }: { address: PortAddress; tab?: string }) {
  const live = portAt(address);
  if (live) return <FoundPort key={portHref(address)} live={live} tabId={tab} />;
  if (!masters.value) return null;
  return (
    <Empty icon={SearchX} title="The bench has no such port">
      <a href={href("bench")}>Show all ports</a>
    </Empty>
  );
}
