"""Topics: overlapping sets of tags that go together, and what comes next. Start at `build.py`."""

from covey.kinds.topics.build import build
from covey.kinds.topics.settings import TopicSettings
from covey.kinds.topics.summary import summarise
from covey.runtime.kind import PAGE, TOP_K, Explorer, Kind, Macro, Parameter, optional

_TAGS, _TOPIC = Parameter("tags", "array"), Parameter("topic", "integer")
_RECOMMEND = (_TAGS, TOP_K, optional("among", "array"), optional("excluding", "array"))

KIND = Kind(
    name="topics",
    question="Which tags go together, and what comes next?",
    help="Find the tags or products that go together, and fit a recommender.\n\n"
    "covey topics shop.duckdb aisles --from order_lines.csv --set order_id --tag product",
    settings=TopicSettings,
    build=build,
    summarise=summarise,
    macros={
        "recommend": Macro("The tags to suggest next.", _RECOMMEND),
        "recommend_by_topic": Macro("The tags to suggest, by topic score alone.", _RECOMMEND),
        "coherence": Macro("Each tag's importance in a set of tags.", (_TAGS,)),
        "topics_of": Macro("The topics that hold a tag.", (Parameter("tag"),)),
    },
    explorer=Explorer(
        page="topics",
        colour=1,
        group=("topic", "topics"),
        groups="distinct_topics",
        search=("tags", "tag"),
        search_order="set_count",
        queries={
            "browse": (optional("tags", "array"), PAGE),
            "associations": (optional("tags", "array"),),
            "suggest": (_TAGS,),
            "popular": (),
            "members": (_TOPIC,),
            "graph": (_TOPIC,),
        },
    ),
)
