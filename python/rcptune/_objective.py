"""Makes one call of a user's function."""

from __future__ import annotations

import math
import numbers
import signal
import traceback
from dataclasses import dataclass
from typing import Any, Callable, Mapping

from ._parameters import Parameter, decode
from ._pipe import Error
from ._values import plain

Message = dict[str, Any]


def _is_from_a_signal(error: BaseException) -> bool:
    """Tell the function's own exit from that of a handler, as when a batch system ends the job."""
    handlers = [getattr(signal.getsignal(number), "__code__", None) for number in signal.valid_signals()]
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    return isinstance(error, SystemExit) and any(frame.f_code is code for frame in frames for code in handlers)


def _raised() -> str:
    return "\n  ".join(["an exception", *traceback.format_exc().splitlines()])


def reply_for(returned: Any, maximize: bool) -> Message:
    """Return what the tuner is told of a cost, or of a dict with the cost and other figures."""
    figures = {}
    if isinstance(returned, Mapping):
        if "cost" not in returned:
            raise Error(f"a dict of figures needs the key 'cost', and this has {list(returned)}")
        values = {str(name): plain(value) for name, value in returned.items() if name != "cost"}
        figures = {name: float(v) for name, v in values.items() if isinstance(v, numbers.Real) and math.isfinite(v)}
        returned = returned["cost"]
    cost, worst = float(returned), -math.inf if maximize else math.inf
    if math.isnan(cost) or cost == -worst:
        return {"failure": f"the function returned {cost}"}
    return {"cost": None if cost == worst else cost, "figures": figures}


@dataclass(frozen=True)
class Objective:
    """A function with what its calls refer to. Without instances, it is given neither one nor a seed."""

    function: Callable[..., Any]
    parameters: Mapping[str, Parameter]
    instances: Mapping[str, Any]
    maximize: bool = False
    forbidden: Callable[[dict[str, Any]], object] | None = None

    def answer(self, call: Message) -> Message:
        arguments: list[Any] = [decode(self.parameters, call["params"])]
        if self.instances:
            arguments += [self.instances[call["instance"]], call["seed"]]
        if call["bound"]:
            arguments.append(call["bound"])
        try:
            return {"id": call["id"], **reply_for(self.function(*arguments), self.maximize)}
        except (Exception, SystemExit) as error:
            if _is_from_a_signal(error):
                raise
            return {"id": call["id"], "failure": _raised()}

    def judge(self, question: Message) -> Message:
        assert self.forbidden
        try:
            is_forbidden = bool(self.forbidden(decode(self.parameters, question["params"])))
        except Exception:
            return {"id": question["id"], "failure": _raised()}
        return {"id": question["id"], "forbidden": is_forbidden}
