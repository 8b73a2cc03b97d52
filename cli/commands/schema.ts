/** `diabat schema` */
import { loadMethods } from "../../core/methods/registry.js";
import { schemaText } from "../reference/schema.js";
import { print } from "../terminal.js";

export async function schema(): Promise<void> {
  print(schemaText(await loadMethods()));
}
