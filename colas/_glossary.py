"""What the package's names mean to a student, and what textbooks call the same things."""

# For `help`. The measures that tables show are in `model.MEASURE_LABELS`.
MEANINGS = {
    "lam": "Tasa de llegadas, λ",
    "mu": "Tasa de servicio de un servidor, μ",
    "servers": "Número de servidores, c",
    "capacity": "Clientes que caben, K, contados los que están en servicio",
    "population": "Número total de clientes",
    "interarrival": "Ley del tiempo entre llegadas",
    "service": "Ley del tiempo de servicio",
    "discipline": "Orden de servicio: 'fifo', 'lifo', 'random', 'lifo-preemptive' o 'ps'",
    "slotted": "Si el tiempo va por ranuras",
    "rtt": "Tiempo de ida y vuelta",
    "to_frame": "Su tabla, como DataFrame de pandas",
    "stable": "Si tiene régimen estacionario",
    "pmf": "Fracción del tiempo con n clientes en el sistema",
    "wait_cdf": "Probabilidad de que la espera no pase de t",
    "sojourn_cdf": "Probabilidad de que la estancia no pase de t",
    "wait_quantile": "Espera que no supera una proporción p de los clientes",
}

# Spellings, in lower case and without underscores; then what they may stand for. Advice offers
# those that the object or the function has.
TEXTBOOK_NAMES = [
    ("p0 pi0 π0", "pmf(0)", "time_shares(0)", "stationary[0]"),
    ("p pn pk pi π p1 p2 p3 prob probability", "pmf(n)", "time_shares(n)", "stationary"),
    ("rho ro ρ u utilisation utilizacion", "utilization (que es ρ si no se pierde a nadie)"),
    ("ls n", "L"),
    ("nq", "Lq"),
    ("ws t ts", "W"),
    ("tq espera wait", "Wq"),
    ("pw pwait pespera", "prob_wait"),
    ("pb pk pblock bloqueo loss", "blocking"),
    ("lameff lambdaeff lambdaef lamef λef caudal", "throughput"),
    ("estable", "stable"),
    ("lam lambda lambd lamda lmbda lamb l λ rate tasa", "lam", "lams", "rate", "external"),
    ("lam lambda lambd λ", "interarrival (una ley, como Exponential(λ))"),
    ("mu μ servicerate", "mu", "rate", "service (una ley, como Exponential(μ))"),
    ("c s m servidores channels", "servers"),
    ("k n capacidad", "capacity"),
    ("k n m poblacion sources", "population", "sources"),
    ("n clientes", "customers"),
    ("a rho ρ carga", "load"),
    ("s y repuestos reservas", "spares"),
    ("x batch batchsize lote grupo", "size"),
    ("theta θ", "patience_rate"),
    ("a min", "low"),
    ("b max", "high"),
    ("media scale", "mean"),
    ("var varianza", "variance"),
    ("semilla randomstate rng", "seed"),
]
