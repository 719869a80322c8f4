include "cumulative.mzn";
include "diffn.mzn";
include "diffn_k.mzn";
include "diffn_nonstrict.mzn";
include "diffn_nonstrict_k.mzn";
include "disjunctive.mzn";

set of int: BOXES = 1..boxes;
set of int: AXES = 1..axes;

array[BOXES] of var 1..max([1] ++ last_shape): shape;
array[BOXES] of var bool: packed;
array[BOXES] of var 0..max(bins - 1, 0): bin;
array[BOXES, AXES] of var 0..max(container): start;
var least..most: cost;

% A box that is left out has no size.
array[BOXES, AXES] of var 0..max(container): size =
  array2d(BOXES, AXES, [packed[i] * shapes[shape[i], k] | i in BOXES, k in AXES]);
% The bins stand side by side on the first axis.
array[BOXES, AXES] of var int: place =
  array2d(BOXES, AXES, [start[i, k] + if k = 1 then bin[i] * container[1] else 0 endif | i in BOXES, k in AXES]);
array[AXES] of var int: room = [
  if problem = "strip" /\ k = axes then cost
  elseif problem = "bin" /\ k = 1 then cost * container[1]
  else container[k] endif | k in AXES];

constraint forall(i in BOXES)(shape[i] in first_shape[i]..last_shape[i] /\ (required[i] -> packed[i]));
constraint forall(i in BOXES, k in AXES)(start[i, k] + size[i, k] <= container[k] /\ place[i, k] + size[i, k] <= room[k]);
constraint forall(f in index_set_1of2(fixed))(start[fixed[f, 1], fixed[f, 2]] = fixed[f, 3]);
constraint forall(o in index_set_1of2(order))(
  let { int: a = order[o, 1]; int: b = order[o, 2]; int: k = order[o, 3] } in
  packed[a] /\ packed[b] -> start[a, k] + size[a, k] <= start[b, k] + order[o, 4]);
constraint problem = "knapsack" -> cost = sum(i in BOXES)(value[i] * (not packed[i]));

constraint if boxes < 2 then true
  elseif axes = 1 then disjunctive(place[.., 1], size[.., 1])
  elseif problem != "knapsack" /\ axes = 2 then diffn(place[.., 1], place[.., 2], size[.., 1], size[.., 2])
  elseif problem != "knapsack" then diffn_k(place, size)
  elseif axes = 2 then diffn_nonstrict(place[.., 1], place[.., 2], size[.., 1], size[.., 2])
  else diffn_nonstrict_k(place, size) endif;

% The boxes that cross one plane lie side by side in it.
constraint forall(k in AXES where boxes > 1 /\ axes > 1 /\ has_cumulatives)(redundant_constraint(cumulative(
  place[.., k], size[.., k],
  [packed[i] * [product(j in AXES where j != k)(shapes[s, j]) | s in index_set_1of2(shapes)][shape[i]] | i in BOXES],
  product(j in AXES where j != k)(room[j]))));

constraint forall(i in 2..boxes where item[i - 1] = item[i])(symmetry_breaking_constraint(
  packed[i - 1] >= packed[i] /\ (packed[i] -> place[i - 1, 1] <= place[i, 1])));

ann: search = seq_search([
  bool_search(packed, input_order, indomain_max),
  int_search(bin ++ shape, input_order, indomain_min),
  int_search([start[i, k] | k in AXES, i in BOXES], first_fail, indomain_min),
  int_search([cost], input_order, indomain_min)]);

output ["{\"shape\": \(shape), \"packed\": \(packed), \"bin\": \(bin), \"start\": \(array1d(start))}\n"];
