import "./theme.css";

import { render } from "preact";

import { stayConnected } from "./api/live";
import { App } from "./shell/app";
import { ignoreStrayDrops } from "./ui/files";

void stayConnected();
ignoreStrayDrops();
render(<App />, document.body);
