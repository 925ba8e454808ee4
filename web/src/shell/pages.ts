/** The pages of the workbench. A new one needs only its line here. */
import {
  AudioWaveform,
  FileCode,
  FileOutput,
  FlaskConical,
  LayoutGrid,
  ListChecks,
  type LucideIcon,
  ScrollText,
  Server,
} from "lucide-preact";
import type { ComponentType } from "preact";

import { AmlPage } from "../aml/page";
import { BenchPage } from "../bench/page";
import { ConformancePage } from "../conformance/page";
import { LibraryPage } from "../library/page";
import { LogPage } from "../log/page";
import { RackPage } from "../rack/page";
import { TestersPage } from "../tester/page";
import { TracesPage } from "../traces/page";

export interface PageEntry {
  /** The first segment of its address. */
  id: string;
  title: string;
  icon: LucideIcon;
  /** `path` has the segments that follow. */
  View: ComponentType<{ path: string[] }>;
}

export const PAGES: [PageEntry, ...PageEntry[]] = [
  { id: "bench", title: "Bench", icon: LayoutGrid, View: BenchPage },
  { id: "testers", title: "Test devices", icon: FlaskConical, View: TestersPage },
  { id: "rack", title: "Rack", icon: Server, View: RackPage },
  { id: "traces", title: "Traces", icon: AudioWaveform, View: TracesPage },
  { id: "conformance", title: "Conformance", icon: ListChecks, View: ConformancePage },
  { id: "iodds", title: "IODDs", icon: FileCode, View: LibraryPage },
  { id: "aml", title: "AutomationML", icon: FileOutput, View: AmlPage },
  { id: "log", title: "Log", icon: ScrollText, View: LogPage },
];
