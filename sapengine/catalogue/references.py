"""The papers that the documents cite."""

BARNARD = "Barnard GA (1947). Significance tests for 2×2 tables. Biometrika 34, 123–138."
BERGER_BOOS = (
    "Berger RL, Boos DD (1994). P values maximized over a confidence set for the nuisance parameter. Journal of the "
    "American Statistical Association 89, 1012–1016."
)
BOSCHLOO = (
    "Boschloo RD (1970). Raised conditional level of significance for the 2×2-table when testing the equality of "
    "two probabilities. Statistica Neerlandica 24, 1–35."
)
BRETZ = (
    "Bretz F, Maurer W, Brannath W, Posch M (2009). A graphical approach to sequentially rejective multiple test "
    "procedures. Statistics in Medicine 28, 586–604."
)
BRETZ_CLOSED = (
    "Bretz F, Posch M, Glimm E, Klinglmueller F, Maurer W, Rohmeyer K (2011). Graphical approaches for multiple "
    "comparison procedures using weighted Bonferroni, Simes, or parametric tests. Biometrical Journal 53, 894–913."
)
BROOKMEYER_CROWLEY = (
    "Brookmeyer R, Crowley J (1982). A confidence interval for the median survival time. Biometrics 38, 29–41."
)
CHAN_ZHANG = (
    "Chan ISF, Zhang Z (1999). Test-based exact confidence intervals for the difference of two binomial "
    "proportions. Biometrics 55, 1202–1209."
)
COCHRAN_ANCOVA = "Cochran WG (1957). Analysis of covariance: its nature and uses. Biometrics 13, 261–281."
COX = "Cox DR (1972). Regression models and life-tables. Journal of the Royal Statistical Society B 34, 187–220."
COX_LOGISTIC = (
    "Cox DR (1958). The regression analysis of binary sequences. Journal of the Royal Statistical Society B 20, "
    "215–242."
)
EFRON = (
    "Efron B (1977). The efficiency of Cox’s likelihood function for censored data. Journal of the American "
    "Statistical Association 72, 557–565."
)
FARRINGTON_MANNING = (
    "Farrington CP, Manning G (1990). Test statistics and sample size formulae for comparative binomial trials with "
    "null hypothesis of non-zero risk difference or non-unity relative risk. Statistics in Medicine 9, 1447–1454."
)
FISHER = "Fisher RA (1935). The logic of inductive inference. Journal of the Royal Statistical Society 98, 39–82."
FLEISS = "Fleiss JL (1981). Statistical Methods for Rates and Proportions, 2nd edition. Wiley, New York."
HASSELBLAD_LOKHNYGINA = (
    "Hasselblad V, Lokhnygina Y (2007). Tests for 2×2 tables in clinical trials. Journal of Modern Applied "
    "Statistical Methods 6(2)."
)
HAYBITTLE = (
    "Haybittle JL (1971). Repeated assessment of results in clinical trials of cancer treatment. British Journal of "
    "Radiology 44, 793–797."
)
HOLM = (
    "Holm S (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal of Statistics 6, "
    "65–70."
)
HWANG_SHIH_DECANI = (
    "Hwang IK, Shih WJ, DeCani JS (1990). Group sequential designs using a family of type I error probability "
    "spending functions. Statistics in Medicine 9, 1439–1445."
)
KAPLAN_MEIER = (
    "Kaplan EL, Meier P (1958). Nonparametric estimation from incomplete observations. Journal of the American "
    "Statistical Association 53, 457–481."
)
KIM_DEMETS = (
    "Kim K, DeMets DL (1987). Design and analysis of group sequential tests based on the type I error spending rate "
    "function. Biometrika 74, 149–154."
)
LAN_DEMETS = "Lan KKG, DeMets DL (1983). Discrete sequential boundaries for clinical trials. Biometrika 70, 659–663."
LANCASTER = (
    "Lancaster HO (1961). Significance tests in discrete distributions. Journal of the American Statistical "
    "Association 56, 223–234."
)
MANTEL = (
    "Mantel N (1966). Evaluation of survival data and two new rank order statistics arising in its consideration. "
    "Cancer Chemotherapy Reports 50, 163–170."
)
MANTEL_HAENSZEL = (
    "Mantel N, Haenszel W (1959). Statistical aspects of the analysis of data from retrospective studies of "
    "disease. Journal of the National Cancer Institute 22, 719–748."
)
MAURER_BRETZ = (
    "Maurer W, Bretz F (2013). Multiple testing in group sequential trials using graphical approaches. Statistics "
    "in Biopharmaceutical Research 5, 311–320."
)
MIETTINEN_NURMINEN = (
    "Miettinen O, Nurminen M (1985). Comparative analysis of two rates. Statistics in Medicine 4, 213–226."
)
NEWCOMBE = (
    "Newcombe RG (1998). Interval estimation for the difference between independent proportions: comparison of "
    "eleven methods. Statistics in Medicine 17, 873–890."
)
OBRIEN_FLEMING = (
    "O’Brien PC, Fleming TR (1979). A multiple testing procedure for clinical trials. Biometrics 35, 549–556."
)
PEARSON = (
    "Pearson K (1900). On the criterion that a given system of deviations from the probable in the case of a "
    "correlated system of variables is such that it can be reasonably supposed to have arisen from random sampling. "
    "Philosophical Magazine 50, 157–175."
)
POCOCK = "Pocock SJ (1978). Size of cancer clinical trials and stopping rules. British Journal of Cancer 38, 757–766."
POCOCK_BOUNDARY = (
    "Pocock SJ (1977). Group sequential methods in the design and analysis of clinical trials. Biometrika 64, 191–199."
)
ROBINS_BRESLOW_GREENLAND = (
    "Robins J, Breslow N, Greenland S (1986). Estimators of the Mantel-Haenszel variance consistent in both sparse "
    "data and large-strata limiting models. Biometrics 42, 311–323."
)
SCHOENFELD = (
    "Schoenfeld D (1981). The asymptotic properties of nonparametric tests for comparing survival distributions. "
    "Biometrika 68, 316–319."
)
SIMES = "Simes RJ (1986). An improved Bonferroni procedure for multiple tests of significance. Biometrika 73, 751–754."
STUDENT = "Student (1908). The probable error of a mean. Biometrika 6, 1–25."
WANG_TSIATIS = (
    "Wang SK, Tsiatis AA (1987). Approximately optimal one-parameter boundaries for group sequential trials. "
    "Biometrics 43, 193–199."
)
WELCH = (
    "Welch BL (1947). The generalization of ‘Student’s’ problem when several different population variances are "
    "involved. Biometrika 34, 28–35."
)
YATES = (
    "Yates F (1934). Contingency tables involving small numbers and the χ² test. Supplement to the Journal of the "
    "Royal Statistical Society 1, 217–235."
)
