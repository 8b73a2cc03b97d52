/** The moves of one trajectory with mapping variables, with its monodromy matrix and action if it carries them. */

import { type Matrix, squareMatrix, transpose } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { type Real, real } from "../../kernel/values.js";
import { precessionIn } from "../../models/electronic/precession.js";
import type { Model } from "../../models/model.js";
import { type Nuclei, System } from "../../models/nuclear/system.js";
import type { View } from "../trajectories/dynamics.js";
import { energyView } from "../trajectories/view.js";
import type { Integrator } from "./integrators.js";
import { Linearisation, type Tangents } from "./monodromy.js";
import { MappingPotential, type Split } from "./potential.js";
import type { PhasePoint, Representation, Variables } from "./representations.js";
import type { Part, Splitting } from "./splitting.js";

export interface Scheme<Electrons> {
  readonly representation: Representation<Electrons>;
  readonly integrator: Integrator<Electrons>;
  readonly split: Split;
  readonly splitting: Splitting;
  readonly dt: number;
}

interface Point<Electrons> {
  readonly nuclei: Nuclei;
  readonly electrons: Electrons;
}

export interface Trajectory<Electrons> {
  readonly point: Point<Electrons>;
  /** One for each canonical variable at the start; none if the monodromy matrix is not wanted. */
  readonly tangents: Tangents;
  /** The classical action, less X . P/2 now and plus its value at the start. */
  readonly action: Real | undefined;
}

export class MappingPropagator<Electrons> {
  readonly system: System;
  private readonly representation: Representation<Electrons>;

  constructor(
    private readonly model: Model,
    private readonly scheme: Scheme<Electrons>,
  ) {
    this.system = new System(model);
    this.representation = scheme.representation;
  }

  start(
    nuclei: Nuclei,
    variables: Variables,
    carrying: { monodromy: boolean; action?: boolean },
  ): Trajectory<Electrons> {
    return {
      point: { nuclei, electrons: this.representation.from(variables) },
      tangents: carrying.monodromy ? this.firstTangents(nuclei, variables) : [],
      action: carrying.action ? real(0) : undefined,
    };
  }

  drift({ point, tangents, action }: Trajectory<Electrons>, t: number): Trajectory<Electrons> {
    const linear = new Linearisation(point, tangents);
    const from = linear.point;
    const to = { nuclei: this.system.drift(from.nuclei, t), electrons: from.electrons };
    return {
      point: to,
      tangents: linear.pushForward(to),
      action: action?.add(this.system.energies(to.nuclei).kinetic.mul(t)),
    };
  }

  interact({ point, tangents, action }: Trajectory<Electrons>, t: number, part: Part): Trajectory<Electrons> {
    const { representation } = this;
    const linear = new Linearisation(point, tangents);
    const from = linear.point;
    const potential = this.potentialAt(from.nuclei);
    const { field, mean } = potential;
    const precession = precessionIn(field, tangents.length > 0);
    const rotated = representation.rotate(from.electrons, precession, mean, t);
    const [before, after] = [from.electrons, rotated].map(representation.spin);
    const { electrons, integral } = this.scheme.integrator({
      t,
      part,
      field,
      precession,
      before,
      after,
      electrons: rotated,
    });
    const to = { nuclei: this.system.kick(from.nuclei, potential.impulse(integral, before.trace, t), t), electrons };
    return {
      point: to,
      tangents: linear.pushForward(to),
      action: action?.sub(this.vacuumEnergy(potential).mul(t)),
    };
  }

  potentialAt({ position }: Nuclei): MappingPotential {
    return new MappingPotential(this.model, position, this.scheme.split);
  }

  energies({ nuclei, electrons }: Point<Electrons>): View {
    return energyView(this.system, nuclei, this.potentialAt(nuclei).energy(this.representation.spin(electrons)));
  }

  /** Those of the nuclei come first. */
  canonical({ nuclei, electrons }: Point<Electrons>): PhasePoint {
    const { q, p } = this.representation.canonical(electrons);
    return { q: [...nuclei.position, ...q], p: [...nuclei.momentum, ...p] };
  }

  /** The derivatives of the canonical variables now, down the rows, by those at the start. */
  monodromy({ point, tangents }: Trajectory<Electrons>): Matrix {
    if (tangents.length === 0) return [];
    const linear = new Linearisation(point, tangents);
    return transpose(linear.pushForward(this.canonical(linear.point)));
  }

  /** The terms of the Lagrangian that are quadratic in the mapping variables add up to d(X . P/2)/dt. This is the rest. */
  private vacuumEnergy(potential: MappingPotential): Real {
    const vacuum = Array.from({ length: this.model.states }, () => new Complex(0));
    return potential.energy(this.representation.spin(this.representation.from(vacuum)));
  }

  private firstTangents(nuclei: Nuclei, variables: Variables): Tangents {
    const named = nuclei.momentum.length;
    const size = named + this.representation.names(variables.length).q.length;
    const identity = squareMatrix(2 * size, (row, column) => real(row === column ? 1 : 0));
    const zeros = Array.from({ length: size }, () => real(0));
    const shift = new Linearisation({ q: zeros, p: zeros }, identity);
    const { q, p } = shift.point;
    const displaced: Point<Electrons> = {
      nuclei: {
        ...nuclei,
        position: nuclei.position.map((x, k) => x.add(q[k])),
        momentum: nuclei.momentum.map((momentum, k) => momentum.add(p[k])),
      },
      electrons: this.representation.from(
        this.representation.displace(variables, { q: q.slice(named), p: p.slice(named) }),
      ),
    };
    return shift.pushForward(displaced);
  }
}
