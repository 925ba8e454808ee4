/** The tabs of a port's page. A new one needs only its line here. */
import { Activity, AudioWaveform, Bell, Info, Settings2, SlidersHorizontal } from "lucide-preact";
import type { ComponentType } from "preact";

import type { Port } from "../api/bench";
import type { Iodd } from "../api/iodd";
import type { LivePort } from "../api/live";
import { ParametersTab } from "../parameters/tab";
import { TraceTab } from "../traces/tab";
import type { Tab } from "../ui/tabs";
import { AboutTab } from "./about";
import { ConfigurationTab } from "./configuration";
import { EventsTab } from "./events";
import { ProcessDataTab } from "./process-data";

export interface PortTabProps {
  port: Port;
  live: LivePort;
  /** Undefined while it is on its way, and for a device that has none. */
  iodd: Iodd | undefined;
}

export interface PortTab extends Tab {
  View: ComponentType<PortTabProps>;
  /** By default, every port has it. */
  applies?: (port: Port) => boolean;
}

export const PORT_TABS: [PortTab, ...PortTab[]] = [
  { id: "data", title: "Process data", icon: Activity, View: ProcessDataTab },
  { id: "parameters", title: "Parameters", icon: SlidersHorizontal, View: ParametersTab },
  { id: "events", title: "Events", icon: Bell, View: EventsTab },
  {
    id: "trace",
    title: "Trace",
    icon: AudioWaveform,
    View: TraceTab,
    applies: (port) => !port.remote,
  },
  { id: "configuration", title: "Configuration", icon: Settings2, View: ConfigurationTab },
  {
    id: "about",
    title: "About",
    icon: Info,
    View: AboutTab,
    applies: (port) => port.iodd !== null,
  },
];
