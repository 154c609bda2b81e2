// tfidf with logistic: on real reviews, and on many made-up ones.
import { readTable, writeTable } from "@munge/adapters";
import { logistic } from "@munge/classifiers";
import { auc } from "@munge/evaluate";
import { tfidf } from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { node } from "./memory.mjs";
import { OUT } from "./python.mjs";
import { Results, timed } from "./rounds.mjs";
import { printTable } from "./tables.mjs";
import { makeDocuments } from "./workload.mjs";

const train = (data, terms = 20_000) =>
  tundraContainer({ ...logistic, mungeProcedure: [tfidf("text", { terms })] }).train(data, {
    target: "liked",
  });

/** The peak of a process that makes the documents and trains on them, in MiB. */
function peakOf(classifier) {
  const source = `import { ${classifier} } from "@munge/classifiers"; import { tfidf } from "@munge/mungebits-stdlib";
    import { tundraContainer } from "@munge/tundra"; import { makeDocuments } from "./workload.mjs";
    await tundraContainer({ ...${classifier}, mungeProcedure: [tfidf("text")] }).train(makeDocuments(200_000), { target: "liked" });
    console.log(process.resourceUsage().maxRSS);`;
  return Math.round(Number(node(["--input-type=module", "-e", source]).stdout) / 1024);
}

export async function text(peer) {
  const [trainFile, testFile, manyFile] = ["train", "test", "many"].map(
    (name) => `${OUT}/reviews-${name}.parquet`,
  );
  await peer.ask("write reviews", trainFile, testFile);
  const documents = makeDocuments(200_000);
  await writeTable(manyFile, documents);
  const results = new Results();
  const besidePeer = async (job, data, file, rounds) => {
    await peer.ask("load reviews", file);
    const theirs = () => peer.ask("time", "tfidf");
    await results.add(
      job,
      timed(() => train(data)),
      { "scikit-learn": [theirs, 1] },
      rounds,
    );
  };

  const [reviews, heldOut] = await Promise.all(
    [trainFile, testFile].map((file) => readTable(file)),
  );
  await besidePeer("train, 4,000 reviews", reviews, trainFile);
  const ours = auc(heldOut.array("liked"), (await train(reviews)).predict(heldOut));
  const theirs = await peer.ask("auc of reviews", testFile);
  await besidePeer("train, 200,000 documents", documents, manyFile, 3);

  const some = documents.slice(0, 5000);
  const eachRow = (model) => timed(() => some.map((row) => model.predictRow(row)), some.length);
  const [small, large] = [await train(some, 2000), await train(some)];
  await results.add("one row, 20,000 terms", eachRow(large), {
    "2,000 terms": [eachRow(small), 2],
  });
  results.print("Text");

  printTable("Text, accuracy and memory", [
    ["measure", "Munge", "beside"],
    ["AUC on 1,000 other reviews", ours.toFixed(4), `${theirs.toFixed(4)} from scikit-learn`],
    ...["logistic", "gbm"].map((name) => [
      `peak of ${name}, 200,000 documents`,
      `${peakOf(name)} MiB`,
      "an aim of 2048 MiB",
    ]),
  ]);
}
