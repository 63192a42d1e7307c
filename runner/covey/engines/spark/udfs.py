"""Lets Spark call a `Udf`, which takes and returns Arrow arrays."""

from typing import Any

import pyarrow as pa
from pyspark.sql import functions
from pyspark.sql.pandas.types import to_arrow_type

from covey.engines import Udf
from covey.engines.spark import frames


def for_spark(udf: Udf) -> Any:
    """Spark 4.1 hands over Arrow arrays. An older one hands over pandas series or Python values."""
    function, returns = udf.function, frames.spark_type(udf.returns)
    result_type = to_arrow_type(returns)
    given_types = [to_arrow_type(frames.spark_type(parameter)) for parameter in udf.parameters]

    def on_arrays(*columns: pa.Array) -> pa.Array:
        return function(*columns).cast(result_type)

    def on_series(*columns):  # type: ignore[no-untyped-def]  # Spark would act on annotations.
        import pandas as pd

        arrays = (pa.array(column, sort) for column, sort in zip(columns, given_types, strict=True))
        return pd.Series(on_arrays(*arrays).to_pylist(), dtype=object)

    def on_row(*values: Any) -> Any:
        arrays = (pa.array([value], sort) for value, sort in zip(values, given_types, strict=True))
        return on_arrays(*arrays)[0].as_py()

    if hasattr(functions, "arrow_udf"):
        return functions.arrow_udf(on_arrays, returns)
    # On its way through pandas, a struct's BIGINT field that has a NULL is rounded to floats. A row
    # of structs is a whole component, batch or topic, so a call for each row costs little.
    if any("STRUCT" in sort for sort in (*udf.parameters, udf.returns)):
        return functions.udf(on_row, returns, useArrow=False)
    return functions.pandas_udf(on_series, returns)
