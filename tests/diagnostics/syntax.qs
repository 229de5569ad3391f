// check
operation Main() : Unit {
	use 量子 = Qubit()
	H(量子);
	let angles = [0.1, 0.2;
}
