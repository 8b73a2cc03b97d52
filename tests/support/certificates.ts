import { execFileSync } from "node:child_process";
import path from "node:path";
import { scratchFolder } from "./processes.js";

/** A self-signed certificate, by default for loopback, which is its own authority. */
export function certificate(name, hosts = "DNS:localhost,IP:127.0.0.1") {
  const [cert, key] = ["cert.pem", "key.pem"].map((file) => path.join(scratchFolder(), file));
  const subject = ["-subj", `/CN=${name}`, "-addext", `subjectAltName=${hosts}`];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2".split(" ");
  execFileSync("openssl", [...request, ...subject, "-keyout", key, "-out", cert], { stdio: "ignore" });
  return { cert, key };
}
