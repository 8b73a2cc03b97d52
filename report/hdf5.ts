/** Writes the results as HDF5 with dimension scales, which makes it a netCDF-4 file too. */
import { createRequire } from "node:module";
import type * as Hdf5 from "h5wasm/node";
import { variablesOf } from "./dataset.js";
import type { View } from "./view.js";

export async function writeHdf5(file: string, view: View, notes: Readonly<Record<string, string>>): Promise<void> {
  // The same path leads there from the bundle and from this file's own place.
  const hdf5: typeof Hdf5 = await createRequire(import.meta.url)("../report/h5wasm.cjs")();
  (await hdf5.ready).activate_throwing_error_handler();
  const root = new hdf5.File(file, "w", { track_order: true });
  try {
    for (const [key, text] of Object.entries(notes)) root.create_attribute(key, text);
    for (const { name, axes, shape, attributes, values } of variablesOf(view)) {
      const data = values();
      const dataset = root.create_dataset({
        name,
        data,
        shape: [...shape],
        ...(Array.isArray(data) && { dtype: "S" }),
      });
      for (const [key, text] of Object.entries(attributes)) dataset.create_attribute(key, text);
      if (axes[0] === name) dataset.make_scale(name);
      else for (const [k, axis] of axes.entries()) dataset.attach_scale(k, `/${axis}`);
    }
  } finally {
    root.close();
  }
}
