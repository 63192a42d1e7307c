"""Trains a Splink model and clusters with it: data set, records.csv, clusters.parquet.

The output has a clustering for each of several thresholds.
"""

import sys

import duckdb
import splink.comparison_library as compare
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

THRESHOLDS = (0.5, 0.9, 0.99)


def born(column):
    return compare.DateOfBirthComparison(column, input_is_string=True)


def exact(column):
    return compare.ExactMatch(column).configure(term_frequency_adjustments=True)


# For each data set: the comparisons, the blocks to predict on, a block that nearly always means a
# match, and the blocks to train on.
MODELS = {
    "febrl": (
        [
            compare.NameComparison("given_name"),
            compare.NameComparison("surname"),
            compare.DamerauLevenshteinAtThresholds("date_of_birth", [1, 2]),
            compare.DamerauLevenshteinAtThresholds("soc_sec_id", [1, 2]),
            compare.JaroWinklerAtThresholds("address_1"),
            compare.JaroWinklerAtThresholds("suburb"),
            exact("street_number"),
            exact("postcode"),
        ],
        ["given_name", "surname", "date_of_birth", "soc_sec_id", "postcode", "address_1"],
        "soc_sec_id",
        ["date_of_birth", "postcode"],
    ),
    "fake_1000": (
        [
            compare.NameComparison("first_name"),
            compare.NameComparison("surname"),
            born("dob"),
            exact("city"),
            compare.EmailComparison("email"),
        ],
        ["first_name", "surname", "email", "dob"],
        "email",
        ["dob", "email"],
    ),
    "historical": (
        [
            compare.NameComparison("first_name"),
            compare.NameComparison("surname"),
            born("dob"),
            compare.PostcodeComparison("postcode_fake"),
            exact("birth_place"),
            exact("occupation"),
        ],
        [
            "first_name surname",
            "surname dob",
            "first_name dob",
            "postcode_fake first_name",
            "postcode_fake surname",
            "postcode_fake dob",
            "dob birth_place",
            "first_name birth_place",
            "surname birth_place",
        ],
        "first_name surname dob",
        ["first_name surname", "dob"],
    ),
}

name, records, output = sys.argv[1:]
comparisons, blocks, sure, training = MODELS[name]
connection = duckdb.connect()
connection.sql(
    f"create table records as select * exclude (truth) from read_csv('{records}', all_varchar = 1)"
)
settings = SettingsCreator(
    link_type="dedupe_only",
    comparisons=comparisons,
    blocking_rules_to_generate_predictions=[block_on(*block.split()) for block in blocks],
)
linker = Linker(DuckDBAPI(connection).register("records"), settings)
linker.training.estimate_probability_two_random_records_match([block_on(*sure.split())], recall=0.6)
linker.training.estimate_u_using_random_sampling(max_pairs=2e6, seed=1)
for block in training:
    linker.training.estimate_parameters_using_expectation_maximisation(block_on(*block.split()))
predictions = linker.inference.predict(threshold_match_probability=min(THRESHOLDS))
connection.sql("create table found (threshold double, unique_id text, cluster_id text)")
for threshold in THRESHOLDS:
    clusters = linker.clustering.cluster_pairwise_predictions_at_threshold(predictions, threshold)
    rows = clusters.as_duckdbpyrelation().select(f"{threshold}, unique_id, cluster_id")
    rows.insert_into("found")
connection.table("found").write_parquet(output)
