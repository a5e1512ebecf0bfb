"""Pieces as plain lists, which are quicker than arrays for a change at a time."""

import random
from dataclasses import replace

import numpy as np

from splitmodel._heuristics.plan import Plan
from splitmodel._problem import batches

# The chances that a change takes a whole piece, that it adds to another piece of the
# job, and that a new piece draws a new lane.
WHOLE_PIECE, MERGE, NEW_LANE = 0.5, 0.6, 0.7

PieceList = list[tuple[int, int, float]]  # The lane, job and fraction of each, in turn.


class PlainPlan:
    """Times and changes lists of pieces, in which a job may be cut anywhere."""

    def __init__(self, plan: Plan) -> None:
        instance, machines = plan.instance, plan.lanes.first
        processing = instance.processing[machines] / plan.lanes.width[:, None]
        tables = processing, instance.setup[machines], instance.release[machines]
        self.plan, self.times = plan, np.stack(tables, axis=-1).tolist()
        self.batch = batches(instance).tolist()
        self.lanes = [np.flatnonzero(p < np.inf).tolist() for p in processing.T]
        self.cuts = instance.mode != "nonpreemptive"
        self.overlaps = instance.mode == "split"

    def pieces(self) -> PieceList:
        plan = self.plan
        columns = plan.lane.tolist(), plan.job.tolist(), plan.fraction.tolist()
        return list(zip(*columns, strict=True))

    def plan_of(self, pieces: PieceList) -> Plan:
        lane, job, fraction = map(np.array, zip(*pieces, strict=True))
        return replace(self.plan, lane=lane, job=job, fraction=fraction)

    def completion(self, pieces: PieceList) -> list[float]:
        """Returns when each job ends, if each piece starts as early as it may."""
        free, last = [0.0] * len(self.times), [-1] * len(self.times)
        done = [0.0] * len(self.batch)
        for i, j, fraction in pieces:
            processing, setup, release = self.times[i][j]
            ready = max(free[i], release) + (0 if last[i] == self.batch[j] else setup)
            if not self.overlaps and ready < done[j]:
                ready = done[j]
            free[i], last[i] = ready + fraction * processing, self.batch[j]
            if free[i] > done[j]:
                done[j] = free[i]
        return done

    def loads(self, pieces: PieceList) -> list[float]:
        """Returns how long each lane is busy."""
        load, last = [0.0] * len(self.times), [-1] * len(self.times)
        for i, j, fraction in pieces:
            processing, setup, _ = self.times[i][j]
            load[i] += fraction * processing + (
                0 if last[i] == self.batch[j] else setup
            )
            last[i] = self.batch[j]
        return load

    def changed(self, pieces: PieceList, draw: random.Random) -> PieceList:
        """Takes all or a part of a piece to a new place, or to another of its job."""
        pieces, k = pieces.copy(), draw.randrange(len(pieces))
        lane, job, fraction = pieces[k]
        whole = draw.random() < WHOLE_PIECE or not self.cuts
        taken = fraction * (1 if whole else draw.random() ** 2)
        if taken < fraction:
            pieces[k] = lane, job, fraction - taken
        else:
            del pieces[k]

        own = [k for k, piece in enumerate(pieces) if piece[1] == job]
        if own and draw.random() < MERGE:
            k = draw.choice(own)
            pieces[k] = pieces[k][0], job, pieces[k][2] + taken
        else:
            lane = draw.choice(self.lanes[job]) if draw.random() < NEW_LANE else lane
            pieces.insert(draw.randint(0, len(pieces)), (lane, job, taken))
        return pieces

    def swapped(self, pieces: PieceList, draw: random.Random) -> PieceList:
        """Lets two pieces trade places and lanes, unless a pair is barred."""
        a, b = draw.randrange(len(pieces)), draw.randrange(len(pieces))
        (i, j, share), (k, other, other_share) = pieces[a], pieces[b]
        if self.times[i][other][0] + self.times[k][j][0] < np.inf:
            pieces = pieces.copy()
            pieces[a], pieces[b] = (i, other, other_share), (k, j, share)
        return pieces
