/** The page of a report whose machine cannot be stepped. It leaves the kernel out. */
import { start } from "./start.js";
import { noLabView } from "./views/no-lab.js";

void start(noLabView);
