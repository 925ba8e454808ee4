import { useState } from "preact/hooks";

import { api, needsToken, Refusal, UNAUTHORIZED, withQuery } from "../api/client";
import { reconnect } from "../api/live";
import { Button } from "../ui/button";
import { Form, TextField } from "../ui/fields";
import { Dialog } from "../ui/layout";
import { explain } from "../ui/messages";

export function TokenPrompt() {
  const [token, setToken] = useState("");
  const [problem, setProblem] = useState<string>();
  const submit = async () => {
    try {
      // The gateway moves a good token into a cookie that scripts cannot read.
      await api.file(withQuery("/", { token: token.trim() }));
      await api.get("/api/clock");
      needsToken.value = false;
      reconnect();
    } catch (failure) {
      const isWrong = failure instanceof Refusal && failure.status === UNAUTHORIZED;
      setProblem(isWrong ? "That is not this gateway's token." : explain(failure));
    }
  };
  return (
    <Dialog title="This gateway needs a token">
      <p class="muted">
        It is the one that <code>iolab serve</code> was started with, in <code>--token-file</code>{" "}
        or <code>IOLAB_TOKEN</code>.
      </p>
      <Form onSubmit={submit}>
        <TextField secret label="Token" value={token} problem={problem} onInput={setToken} />
        <div class="row">
          <Button submits kind="primary">
            Open the bench
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}
