"""Trains XGBoost across a Spark cluster, on the table that Munge's steps wrote there.

spark-submit boost.py <folder of Parquet files> <booster.ubj> <folder for scores>
"""

import sys

from pyspark.ml.feature import VectorAssembler
from pyspark.ml.functions import vector_to_array
from pyspark.sql import SparkSession
from xgboost.spark import SparkXGBClassifier

ID = "id"
TARGET = "late"  # 0 or 1


def main(prepared: str, booster: str, scores: str) -> None:
    # XGBoost needs a classic session. It cannot train through Spark Connect.
    spark = SparkSession.builder.appName("boost").getOrCreate()
    table = spark.read.parquet(prepared)

    # A vector has no names, so Munge goes by position: keep the columns in the table's order.
    features = [name for name in table.columns if name not in (ID, TARGET)]
    # "keep" turns a null into NaN, which XGBoost takes as missing.
    assembler = VectorAssembler(inputCols=features, outputCol="features", handleInvalid="keep")
    rows = assembler.transform(table)

    # Spark stores a vector of mostly zeros as sparse, and XGBoost still reads those as zeros.
    # With enable_sparse_data_optim they are missing instead, and the import needs `missing: 0`.
    classifier = SparkXGBClassifier(label_col=TARGET, num_workers=2, n_estimators=20, max_depth=4)
    model = classifier.fit(rows)

    # model.save() writes a folder for Spark. Munge reads the booster's own file.
    model.get_booster().save_model(booster)

    # The import can prove itself on some of these rows, as its `check`.
    scored = model.transform(rows)
    prediction = vector_to_array(scored["probability"])[1].alias("prediction")
    scored.select(ID, *features, prediction).write.parquet(scores)
    spark.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
