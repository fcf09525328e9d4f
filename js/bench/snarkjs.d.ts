// snarkjs comes without types.
declare module "snarkjs";
