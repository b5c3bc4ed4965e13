/** The page, with the kernel and the stepped runtime inside it. */
import { start } from "./start.js";
import { labView } from "./views/lab.js";

void start(labView);
