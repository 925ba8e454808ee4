import { signal } from "@preact/signals";
import { Download } from "lucide-preact";

import { api, withQuery } from "../api/client";
import { Button } from "../ui/button";
import { type Choice, Fields, SelectField } from "../ui/fields";
import { DropZone, saveFile } from "../ui/files";
import { Badge, Card, Page } from "../ui/layout";
import { Notice } from "../ui/messages";
import { preference } from "../ui/preference";

interface Report {
  format: string;
  name: string;
  warnings: string[];
}

interface Description extends Report {
  file: File;
}

const FORMATS: Choice<string>[] = [
  ["amlx", "Package (.amlx)"],
  ["aml", "Document (.aml)"],
];
const VERSIONS: Choice<string>[] = [
  ["3.0", "3.0"],
  ["2.15", "2.15"],
];

const format = preference("aml.format", "amlx");
const caex = preference("aml.caex", "3.0");
const description = signal<Description | undefined>(undefined);

async function take(dropped: File): Promise<void> {
  description.value = undefined;
  const path = withQuery("/api/aml/check", { name: dropped.name });
  description.value = { ...(await api.post<Report>(path, dropped)), file: dropped };
}

async function save({ file, name }: Description): Promise<void> {
  const query = { name: file.name, format: format.value, caex: caex.value };
  saveFile(`${name}.${query.format}`, await api.file(withQuery("/api/aml", query), "POST", file));
}

function Export({ source }: { source: Description }) {
  return (
    <Card
      title={source.file.name}
      note={<Badge tone="accent">{source.format}</Badge>}
      actions={
        <Button kind="primary" icon={Download} onClick={() => save(source)}>
          Export
        </Button>
      }
    >
      <div class="stack">
        <Fields>
          <SelectField
            label="Format"
            hint={
              format.value === "amlx"
                ? "Holds the description, its languages and its pictures too."
                : "Links to the description and its pictures: keep them beside it."
            }
            value={format.value}
            choices={FORMATS}
            onChange={(value) => (format.value = value)}
          />
          <SelectField
            label="CAEX version"
            hint={`For tools that read AutomationML ${caex.value === "3.0" ? "2.10" : "2.0"}.`}
            value={caex.value}
            choices={VERSIONS}
            onChange={(value) => (caex.value = value)}
          />
        </Fields>
        {source.warnings.length > 0 && (
          <Notice tone="warning">
            {source.warnings.map((warning, position) => (
              <div key={position}>{warning}</div>
            ))}
          </Notice>
        )}
      </div>
    </Card>
  );
}

export function AmlPage() {
  return (
    <Page title="AutomationML" summary="Converts a device description for engineering tools.">
      <DropZone
        title="Drop an IODD, a GSDML or a CSP+ file, or its zip"
        hint="A zip also brings the pictures and languages."
        accept=".xml,.cspp,.zip"
        onFile={take}
      />
      {description.value && <Export source={description.value} />}
    </Page>
  );
}
