/** The scenario format as a JSON Schema, for editors. `npm run docs` writes it to schema/. */
import * as z from "zod";
import { scenarioSchema } from "./schema.js";

export function scenarioJsonSchema(): object {
  return { title: "handspread scenario", ...z.toJSONSchema(scenarioSchema, { io: "input", target: "draft-7" }) };
}
