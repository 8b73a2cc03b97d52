/** The options that `run` and `worker` share for reaching each other. */
import fs from "node:fs";
import { createSecureContext } from "node:tls";
import { Halt, messageOf } from "../proto/halt.js";
import { type Address, parseAddress, type TlsFiles } from "../proto/rendezvous.js";

export interface TlsArguments {
  readonly tlsCert?: string | undefined;
  readonly tlsKey?: string | undefined;
  readonly tlsCa?: string | undefined;
  readonly tlsClientCa?: string | undefined;
}

function readPem(flag: string, file: string | undefined): Buffer | undefined {
  if (file === undefined) return undefined;
  try {
    const content = fs.readFileSync(file);
    if (!content.includes("-----BEGIN")) throw new Error("it is not a PEM file");
    return content;
  } catch (error) {
    throw new Halt("refused", `Cannot use ${flag} ${file}: ${messageOf(error)}.`);
  }
}

export function readTls(given: TlsArguments): TlsFiles {
  const [cert, key] = [readPem("--tls-cert", given.tlsCert), readPem("--tls-key", given.tlsKey)];
  if (Boolean(cert) !== Boolean(key)) throw new Halt("refused", "--tls-cert and --tls-key go together. Give both.");
  try {
    if (cert) createSecureContext({ cert, key });
  } catch (error) {
    throw new Halt("refused", `--tls-cert and --tls-key are not a usable pair: ${messageOf(error)}.`);
  }
  return { cert, key, ca: readPem("--tls-ca", given.tlsCa), clientCa: readPem("--tls-client-ca", given.tlsClientCa) };
}

export function addressOf(flag: string, text: string): Address {
  const address = parseAddress(text);
  if (!address) throw new Halt("refused", `${flag} ${text} is not an address. Write HOST:PORT, as in 127.0.0.1:7400.`);
  return address;
}
