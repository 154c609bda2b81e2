// A process of its own, which has neither the training data nor the code of the steps.
import { loadModel } from "@munge/tundra/fs";

const model = await loadModel("out/birdstrikes.json");

const strike = {
  "Airport Name": "LAGUARDIA NY",
  "Aircraft Make Model": "A-320",
  "Flight Date": "2002-01-15",
  "Aircraft Airline Operator": "US AIRWAYS*",
  "Origin State": "New York",
  "Phase of flight": "Climb",
  "Wildlife Size": "Large",
  "Wildlife Species": "Canada goose",
  "Time of day": "Day",
  "Speed IAS in knots": null,
};

console.log("\nLoaded the model in a new process. One raw row:", strike);
console.log(`Chance of damage: ${model.predictRow(strike).toFixed(3)}`);
