# Prints one simulated patient's response to a dose from 1 to 10: instance 5 of Du, Ryzhov and Gao.
# Usage: awk -v dose=4 -v seed=123 -v seconds=0 -f patient.awk
BEGIN {
    # The Brain-Cousens curve, with c = (2, 80, 0.3, 600, 4). It peaks at dose 4.
    amount = 100 * dose
    mean = 2 + (80 - 2 + 0.3 * amount) / (1 + (amount / 600) ^ 4)

    srand(seed)
    normal = sqrt(-2 * log(1 - rand())) * cos(6.283185307179586 * rand())

    if (seconds > 0)
        system("sleep " seconds)
    printf "%.6f\n", mean + 0.1 * mean * normal
}
