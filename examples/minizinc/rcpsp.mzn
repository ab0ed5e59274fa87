% The RCPSP, on the data of `rcptune convert --to dzn`. With the output of
% `rcptune solve --format dzn` as further data, it checks that schedule.
int: n_res;
int: n_tasks;
array[1..n_res] of int: rc;
array[1..n_tasks] of int: d;
array[1..n_res, 1..n_tasks] of int: rr;
array[1..n_tasks] of set of int: suc;

array[1..n_tasks] of var 0..sum(d): start;
var 0..sum(d): makespan;

constraint makespan = max(j in 1..n_tasks)(start[j] + d[j]);
constraint forall(j in 1..n_tasks, s in suc[j])(start[j] + d[j] <= start[s]);

% Use only rises when a task starts, so those are the times to check.
constraint forall(k in 1..n_res, j in 1..n_tasks where d[j] > 0 /\ rr[k, j] > 0)(
  sum(i in 1..n_tasks)(rr[k, i] * (start[i] <= start[j] /\ start[j] < start[i] + d[i])) <= rc[k]
);

solve minimize makespan;
output ["makespan \(makespan)\n"];
