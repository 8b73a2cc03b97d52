/** h5wasm is an ES module, which the bundled command, being a script, can import only through a file such as this. */
export = (): Promise<unknown> => import("h5wasm/node");
