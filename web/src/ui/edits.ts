/** For a form's state once a request is answered. What the user typed meanwhile must stay. */

export function unlessSent(sent: string | undefined) {
  return (latest: string | undefined) => (latest === sent ? undefined : latest);
}

export function withoutSent<Edits extends Partial<Record<string, string>>>(sent: Edits) {
  return (latest: Edits) =>
    Object.fromEntries(
      Object.entries(latest).filter(([name, text]) => text !== sent[name]),
    ) as Edits;
}
