import type { Port } from "../api/bench";
import type { Finding, Variant } from "../api/iodd";
import { duration } from "../ui/format";
import { Badge, Card, Facts } from "../ui/layout";
import { type Column, Table } from "../ui/table";
import { Picture } from "./device";
import type { PortTabProps } from "./tabs";

/** The codes of IEC 60757, and their names, which CSS knows too. */
const COLORS = new Map(
  Object.entries({
    BK: "black",
    BN: "brown",
    RD: "red",
    OG: "orange",
    YE: "yellow",
    GN: "green",
    BU: "blue",
    VT: "violet",
    GY: "grey",
    WH: "white",
    PK: "pink",
    GD: "gold",
    TQ: "turquoise",
    SR: "silver",
  }),
);

const WIRE_COLUMNS: Column<Variant["wires"][number]>[] = [
  { title: "Pin", width: 56, cell: (wire) => wire.pin },
  {
    title: "Colour",
    width: 120,
    cell: ({ color }) =>
      COLORS.has(color) ? (
        <span class="wire" style={{ "--wire": COLORS.get(color) }}>
          {COLORS.get(color)}
        </span>
      ) : (
        color
      ),
  },
  { title: "Function", cell: (wire) => [wire.function, wire.name].filter(Boolean).join(", ") },
];

const FINDING_COLUMNS: Column<Finding>[] = [
  {
    title: "Severity",
    width: 104,
    cell: ({ severity }) => (
      <Badge tone={severity === "error" ? "bad" : "warning"}>{severity}</Badge>
    ),
  },
  { title: "Line", width: 64, class: "numeric", cell: ({ line }) => line || "" },
  { title: "Finding", cell: ({ message }) => message },
];

function VariantCard({ port, variant }: { port: Port; variant: Variant }) {
  return (
    <Card flush title={variant.name || variant.productId} note={variant.connection}>
      <div class="card-body row about-pictures">
        <Picture optional port={port} names={[variant.picture, variant.icon]} alt="The product" />
        <Picture optional port={port} names={[variant.connectionPicture]} alt="Its connector" />
        <div class="grow">
          <code class="muted">{variant.productId}</code>
          <p>{variant.description}</p>
        </div>
      </div>
      {variant.wires.length > 0 && (
        <Table label="Wiring" columns={WIRE_COLUMNS} rows={variant.wires} />
      )}
    </Card>
  );
}

export function AboutTab({ port, iodd }: PortTabProps) {
  if (!iodd) return null;
  const features = {
    ISDU: iodd.isdu,
    SIO: iodd.sio,
    "Data Storage": iodd.dataStorage,
    "Block parameters": iodd.blockParameter,
  };
  const logo = (
    <div class="vendor-logo">
      <Picture optional port={port} names={[iodd.vendorLogo]} alt="The vendor's logo" />
    </div>
  );
  return (
    <div class="columns">
      <div class="stack">
        <Card title="Description" actions={logo}>
          <Facts
            facts={[
              ["Device", iodd.deviceName],
              ["Family", iodd.deviceFamily],
              ["Vendor", iodd.vendorName],
              ["Vendor text", iodd.vendorText],
              ["Web site", iodd.vendorUrl],
              ["IDs", `vendor ${iodd.vendorId}, device ${iodd.deviceId}`],
              ["Link", `IO-Link ${iodd.revision}, ${iodd.bitrate}, ${iodd.mSequenceType}`],
              ["Fastest cycle", duration(iodd.minCycleTimeUs / 1e6)],
              [
                "Supports",
                Object.entries(features)
                  .flatMap(([name, has]) => (has ? [name] : []))
                  .join(", "),
              ],
              [
                "Document",
                `${iodd.documentVersion} of ${iodd.releaseDate}, IODD ${iodd.ioddVersion}`,
              ],
              ["Languages", iodd.languages.join(", ")],
            ]}
          />
        </Card>
        {iodd.findings.length > 0 && (
          <Card flush title="Flaws in the IODD">
            <Table label="Findings" columns={FINDING_COLUMNS} rows={iodd.findings} />
          </Card>
        )}
      </div>
      <div class="stack">
        {iodd.variants.map((variant) => (
          <VariantCard port={port} variant={variant} />
        ))}
      </div>
    </div>
  );
}
