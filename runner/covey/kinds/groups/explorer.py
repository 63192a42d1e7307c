"""The queries and the macro that clusters and rings both offer over HTTP."""

from covey.runtime.kind import ID, PAGE, Macro, Parameter, optional

_TYPE, _TO = optional("type"), (optional("to"), optional("to_type"))

QUERIES: dict[str, tuple[Parameter, ...]] = {
    "largest": (PAGE,),
    "find": (ID, _TYPE),
    "members": (ID, _TYPE, PAGE),
    "why": (ID, _TYPE, *_TO),
    "graph": (ID, _TYPE, *_TO),
}
CURRENT_ID = Macro("What a retired ID has become.", (Parameter("group_id", "integer"),))
