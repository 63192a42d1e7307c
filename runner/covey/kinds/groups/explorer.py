"""The queries and the macro that clusters and rings both offer over HTTP."""

from covey.runtime.kind import ID, PAGE, Macro, Parameter, optional

_TYPE, _TO = optional("type"), (optional("to"), optional("to_type"))
_GROUP = Parameter("group", "integer")
_QUEUE = tuple(map(optional, ("status", "decision", "rule", "sort", "measure", "least")))

# A kind has those whose file is in `sql/<kind>/explorer/` or `sql/groups/explorer/`.
QUERIES: dict[str, tuple[Parameter, ...]] = {
    "largest": (PAGE,),
    "holders": (ID,),
    "complete": (Parameter("text"), optional("members", "boolean")),
    "find": (optional("id"), _TYPE, optional("group", "integer")),
    "members": (ID, _TYPE, PAGE),
    "why": (ID, _TYPE, *_TO),
    "graph": (ID, _TYPE, *_TO),
    "hubs": (_GROUP,),
    "rows": (_GROUP, PAGE),
    "changes": (optional("event"), PAGE),
    "excluded": (PAGE,),
    "overrides": (optional("group", "integer"), PAGE),
    "cases": (*_QUEUE, PAGE),
    "place": (*_QUEUE, _GROUP),
    "keys": (_GROUP, PAGE),
    "timeline": (_GROUP,),
    "decisions": (_GROUP, PAGE),
}
CURRENT_ID = Macro("What a retired ID has become.", (Parameter("group_id", "integer"),))
