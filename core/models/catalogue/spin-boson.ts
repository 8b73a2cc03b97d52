import { integer, quantity, refinable } from "../../job/fields.js";
import { MAX_MODES } from "../bath.js";
import { model, of, positive, twoStates } from "./define.js";

export const SPIN_BOSON = model(
  "spin-boson",
  "bias sz + tunnelling sx, with sz coupled to an Ohmic bath",
  {
    bias: of("energy", 0),
    tunnelling: of("energy", 1),
    kondo: quantity("pure number", "not negative").default(0.1),
    cutoff: positive("energy", 2.5),
    highest: refinable("double", positive("energy", 10)),
    modes: refinable("double", integer(1, MAX_MODES)).default(100),
  },
  ({ kondo, cutoff, highest, modes }) => ({
    potential: twoStates("bias", "-bias", "tunnelling"),
    baths: [
      {
        operator: [
          [1, 0],
          [0, -1],
        ],
        mass: 1,
        ohmic: { kondo, cutoff, highest, modes },
      },
    ],
  }),
);
