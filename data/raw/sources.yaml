# Where each file comes from. The pipeline refuses a file that no longer matches its sha256.
# Values taken from a paper's tables or listings are model-transcribed from its extracted text.

glass_fibres.csv:
  title: Glass fibres
  quantity: Strength
  unit: unit not recorded
  source: "Smith and Naylor (1987): breaking strength of 63 glass fibres of length 1.5 cm. The source gives no unit."
  sha256: 896103266dc59376854412c33a1a4938b4ba1594ce18cebccc046d85dbab623a

glass_fibres_as_printed.csv:
  title: Glass fibres as printed
  quantity: Strength
  unit: unit not recorded
  source: "Smith and Naylor (1987), as listed in the Marshall-Olkin Gompertz paper, which has 1.32 for 1.36 and 1.81 for 1.82."
  sha256: 82b081b7d325202f91ff9ae2f58da768a2fd40da41821cd2e52652b551578cd6

turbocharger.csv:
  title: Turbochargers
  quantity: Time to failure
  unit: thousands of hours
  source: "Xu et al. (2003): times to failure of 40 turbochargers of one type of engine."
  sha256: f522c9a5472e9e0b4801a33ec63149d6cdd4fcebb6b7baaa1c6bbf8ba2ab5d1e

kevlar.csv:
  title: Kevlar epoxy
  quantity: Time to failure
  unit: hours
  source: "Zalan, Mehdi and Mohsin (2023), Table 1: lives of 76 epoxy specimens held at 90% stress."
  sha256: 7609f2b6194f9bc35bda07cce77ffab1f56debc841c4c567e49da9c7156582ed

repair_times.csv:
  title: Repair times
  quantity: Repair time
  unit: hours
  source: "Jørgensen (1982): 40 repair times of an airborne component, as listed in Table 2 of the exponentiated generalized NH paper."
  sha256: 3d8955e2fb1e12e50fcf8c2375d3ba513086fe434d40036c2a79f6893175f4b6

yarn.csv:
  title: Yarn
  quantity: Life
  unit: cycles
  source: "Lawless (2003), as listed in Table 3 of the exponentiated generalized NH paper. That paper speaks of tyres, but all 25 values occur in a public set of cycles to failure of yarn."
  sha256: a552187a879d27e141f2ac7fec314ce5f83c02ac37b5a8263015d03717c4a000

# The data set `gehan` of the R package MASS 7.3-58.2 (GPL-2 | GPL-3), exported from R with new column names and
# without the labels of the matched pairs. The values are published measurements; the source is its help page's.
remission.csv:
  title: Leukaemia remission
  quantity: Remission time
  unit: weeks
  source: "Cox and Oakes (1984), p. 7, taken from Gehan (1965): remission times of 42 leukaemia patients, given 6-mercaptopurine or kept as controls."
  sha256: 926abba55a64f2101b6772748ed2716cdb179449f3bfbb51d3bd18d4cb72a3be
