% Writes plant.json's problem as Octave does, and what is to be refused. Run it here: octave write.m
name = 'Kühlung'; time = 'continuous'; dt = 0.1;
A = [-0.1 1/3 0; 0 -0.7 1e-17; 0.2 0 -1.1];
B = int16([1 0; -2 3; 0 4]);
Q = single([0.5; 2; 0.25]); R = 3 * eye(2);
G = [0.1; 0.2; 0.3]; W = 0.7; x0 = [1 -2 300];
pattern = logical([1 1 0; 0 1 1]);
gamma = 0.95; alpha = 0.2;
save -v6 octave-v6.mat
save -v7 octave-v7.mat
k = 7; g = 9.81; q = 1i; noise = [1 2 3]; Ts = 0.1; cells = {1, 'a'}; model.A = A;
save -v7 workspace.mat
save -v7 struct.mat model
save -v4 level4.mat A
A = sparse(A); save -v7 sparse.mat A
A = [1 1i; 0 1]; save -v6 complex.mat A
