import { Switch } from "../ui/fields";
import { Badge, Card } from "../ui/layout";
import { CallForm, Group } from "./form";
import { Loaded } from "./loaded";
import { type PanelProps, set, useReads, valueNamed, type Values } from "./model";

type PartProps = PanelProps & { current?: Values };

function Device({ tester, current }: PartProps) {
  return (
    <Card flush title="Device">
      <CallForm tester={tester} function="DeviceParameter" current={current}>
        {({ field }) => (
          <>
            <Group title="Identity">
              {field("VendorID")}
              {field("DeviceID")}
              {field("FunctionID")}
              {field("SerialNumber")}
            </Group>
            <Group title="Communication">
              {field("IOLinkVersion", { label: "IO-Link version" })}
              {field("Baudrate", { label: "Rate" })}
              {field("MinCycleTime", { label: "Shortest cycle" })}
              {field("FrameType", { label: "M-sequence type" })}
              {field("PDInLength", { label: "Input data" })}
              {field("PDOutLength", { label: "Output data" })}
              {field("ODLength", { label: "On-request data" })}
              {field("PreoperateODLength", { label: "The same in PREOPERATE" })}
              {field("ISDU", { label: "ISDU channel" })}
              {field("SIO", { label: "Switching output" })}
            </Group>
            <Group title="Timing, within the standard or not">
              {field("DeviceResponseTime", { label: "Response time" })}
              {field("OctetGap")}
              {field("WakeResponseTime", { label: "Wake-up time" })}
            </Group>
          </>
        )}
      </CallForm>
    </Card>
  );
}

const BEHAVIORS = {
  LegacyMasters: "Turns 1.0 for an old master",
  EventDetails: "Events with details",
  InstantISDU: "ISDU without “busy”",
  BlockParameters: "Block parameterization",
  AlwaysWakes: "Takes a wake-up at any time",
};

function Behavior({ tester, current }: PartProps) {
  const change = (values: Values) => set(tester, "Behavior", values);
  return (
    <Card title="Behavior">
      <div class="switches">
        <span title={valueNamed("Behavior", "PortMode").help}>
          <Switch
            label="Stays in SIO"
            on={current?.PortMode === "SIO"}
            onChange={(on) => change({ PortMode: on ? "SIO" : "IOLink" })}
          />
        </span>
        {Object.entries(BEHAVIORS).map(([name, label]) => (
          <span key={name} title={valueNamed("Behavior", name).help}>
            <Switch
              label={label}
              on={current?.[name] === true}
              onChange={(on) => change({ [name]: on })}
            />
          </span>
        ))}
      </div>
    </Card>
  );
}

function Compatible({ tester, current }: PartProps) {
  const ids = String(current?.DeviceIDs ?? "").match(/.{6}/g) ?? [];
  const badges = ids.map((id) => <Badge tone="accent">0x{id.toUpperCase()}</Badge>);
  return (
    <Card flush title="Compatible devices" note={ids.length > 0 ? badges : "None"}>
      <CallForm tester={tester} function="AddCompatible" action="Add">
        {({ field }) => (
          <Group>
            {field("DeviceID", { label: "Compatible device ID" })}
            {field("VendorID", { label: "Its vendor ID", placeholder: "The same" })}
          </Group>
        )}
      </CallForm>
    </Card>
  );
}

function Pages({ tester, first, second }: PanelProps & { first?: Values; second?: Values }) {
  return (
    <Card flush title="Direct Parameter pages">
      <CallForm tester={tester} function="Page1" current={first}>
        {({ field }) => (
          <Group title="Page 1">
            {field("MSequenceCapability", { label: "M-sequence capability" })}
            {field("RevisionID")}
            {field("ProcessDataIn")}
            {field("ProcessDataOut")}
          </Group>
        )}
      </CallForm>
      <CallForm tester={tester} function="Page2" current={second}>
        {({ field }) => (
          <Group title="Page 2">
            {field("Data", { wide: true })}
            {field("WritableMask")}
          </Group>
        )}
      </CallForm>
    </Card>
  );
}

export function GeneralPanel({ tester }: PanelProps) {
  return (
    <Loaded
      from={useReads(tester, ["DeviceParameter", "Behavior", "AddCompatible", "Page1", "Page2"])}
    >
      {([device, behavior, compatible, first, second]) => (
        <>
          <Device tester={tester} current={device} />
          <Behavior tester={tester} current={behavior} />
          <Compatible tester={tester} current={compatible} />
          <Pages tester={tester} first={first} second={second} />
        </>
      )}
    </Loaded>
  );
}
