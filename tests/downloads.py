"""Made-up files in the shapes in which agencies, loggers and programs write their tables."""

BUOY = """\
#YY  MM DD hh mm WDIR WSPD  WVHT   PRES
#yr  mo dy hr mn degT m/s      m    hPa
2020 01 01 00 50  99   5.1  1.20 1012.5
2020 01 01 01 50 210   6.2 99.00 1011.0
2020 01 01 02 50 999  99.0 99.00 9999.0
2020 01 01 03 50 350   7.3  1.90 1010.2
"""
LIVE_BUOY = """\
#YY  MM DD WSPD  WVHT
#yr  mo dy m/s      m
2020 01 01   MM    MM
2020 01 02  5.1   1.2
2020 01 03  6.2    MM
2020 01 04  7.3   1.9
"""
RIVER = (
    "# Made up, and provisional\n#\n"
    + '#\tA "remark", of 1 or 2 lines\n' * 300
    + "agency_cd\tsite_no\tdatetime\tflow\tflow_cd\tstage\tstage_cd\n"
    "5s\t15s\t20d\t14n\t10s\t14n\t10s\n"
    "USGS\t01234500\t2020-01-01\tIce\tP\t2.1\tP\n"
    "USGS\t01234500\t2020-01-02\t150\tA\t2.5\tA\n"
    "USGS\t01234500\t2020-01-03\tEqp\tP\tSsn\t\n"
    "USGS\t01234500\t2020-01-04\t350\tA:e\t4.5\tA\n"
)
ANOMALIES = """\
Land-Ocean: Global Means
Year,Jan,Feb,D-N
1880,-.18,-.24,***
1881,-.19,-.14,-.09
1882,.16,.14,-.08
"""
PAGED = """\
        GLOBAL Temperature Index in 0.01 degrees Celsius   base period: 1951-1980

Year   Jan  Feb    D-N  Year
1899   -18  -24    ***  1899
1900   -19  -14     -9  1900

Year   Jan  Feb    D-N  Year
1901    16   14     -8  1901
Year   Jan  Feb    D-N  Year

Divide by 100 to get changes in degrees Celsius (deg-C).
Multiply that result by 1.8(=9/5) to get changes in degrees Fahrenheit (deg-F).

Example      --      Table Value :      40
        change :    0.40 deg-C  or  0.72 deg-F
"""
CARBON = """\
# Made up. Missing months are denoted by -99.99, and days by -1.
year,month,average,ndays,sdev
1974,3,331.5,-1,-9.99
1974,4,-99.99,-1,-9.99
1974,5,333.2,13,0.31
1974,6,332.2,25,0.37
"""
STATION = """\
Madeupton
Location: 450900E 207200N, Lat 51.761 Lon -1.262, 63 metres amsl
Estimated data is marked with a * after the value.
Missing data (more than 2 days missing in month) is marked by  ---.
Sunshine data taken from an automatic sensor marked with a #, otherwise from a recorder.
   yyyy  mm   tmax    tmin      af    rain     sun
              degC    degC    days      mm   hours
   2023  10    8.4     2.7       4    62.8     ---
   2023  11    3.2*   -1.8      19    29.3    55.0
   2023  12    7.7    -0.6      20    25.9    60.5#
   2024   1   12.6     4.5       0    60.1    70.1#  Provisional
"""
RATES = """\
"Series Description","Yield at 1-year, quoted on investment basis","Yield at 10-year"
"Unit:","Percent:_Per_Year","Percent:_Per_Year"
"Multiplier:","1","1"
"Currency:","NA","NA"
"Unique Identifier: ","H15/H15/Y01_N.B","H15/H15/Y10_N.B"
"Time Period","Y01_N.B","Y10_N.B"
2024-01-01,ND,ND
2024-01-02,4.80,3.95
2024-01-03,4.81,3.91
"""
EUROPE = """\
freq,unit,geo\\TIME_PERIOD\t2019 \t2020\x20
A,PC,AT\t1.5 p\t2.5\x20
A,PC,BE\t: \t: c
A,PC,CZ\t3.5 \t4.5 ep
"""
BANK = """\
"Data Source","Made-up Indicators",

"Last Updated Date","2024-12-16",

"Country Name","Country Code","2019","2020",
"Aland","ALA","1.5","2.5",
"Borduria","BOR","..","..",
"Carpania, Rep.","CAR","3.5","4.5",
"""
NATIONAL = """\
"Title","Unemployment rate","Output"
"CDID","AAAA","BBBB"
"PreUnit","","£"
"Unit","%","'000"
"Release date","12-11-2024","12-11-2024"
"Next release","17 December 2024","17 December 2024"
"Important notes",,
"1971","4.1","250"
"1972","[x]","260"
"1973","3.7","270"
"""
CENTRAL = """\
Data Source: made up
,EXR.D.USD.EUR.SP00.A,EXR.D.GBP.EUR.SP00.A
,"US dollar/Euro, 2:15 pm (C.E.T.)","Pound/Euro, 2:15 pm (C.E.T.)"
Collection:,Average of observations,Average of observations
Period\\Unit:,[US dollar ],[Pound ]
2024-01-03,1.0919,0.8647
2024-01-02,1.0956,0.8665
2024-01-01,-,-
"""
FACTORS = """\
This file was created using the 202401 database.
Missing data are indicated by -99.99 or -999.

  Average Value Weighted Returns -- Monthly
,Food,Soda
192607,   0.12, -99.99
192608,   2.68,   1.50
192609,  -1.58,   3.25

  Average Equal Weighted Returns -- Monthly
,Food,Soda
192607,   1.10,   2.10
192608,   3.10,   4.10

 Annual Factors: January-December\x20
,Food,Soda
  1927,  29.47,  -2.04
  1928,  35.39,   4.51

Copyright 2024 Nobody
"""
QUOTES = """\
Price,Close,Volume
Ticker,AAA,AAA
Date,,
2024-01-02,1.5,200
2024-01-03,3.5,400
"""
TICKERS = """\
Price,Close,Close,Volume,Volume
Ticker,7203,6758,7203,6758
Date,,,,
2024-01-02,1.5,2.5,200,300
2024-01-03,3.5,4.5,400,500
"""
LOGGER = """\
"TOA5","Mast","CR1000","1234","CR1000.Std.32","CPU:mast.CR1","5678","Hourly"
"TIMESTAMP","RECORD","Batt","AirT","RH","Wind","Dir","Rain"
"TS","RN","Volts","Deg C","%","m/s","Deg","mm"
"","","Min","Avg","Smp","Avg","Smp","Tot"
"2024-01-01 01:00:00",0,12.5,3.5,99,2.5,180,0
"2024-01-01 02:00:00",1,12.5,"NAN",97,3.5,190,0
"2024-01-01 03:00:00",2,12.4,4.5,88,4.5,200,0.2
"""
WEATHER = """\
Date,Max,Rain,Snow
2024-01-01,M,M,M
2024-01-02,41,T,0.0
2024-01-03,38,0.25,T
2024-01-04,35,0.50,2.5
"""
SPANISH = """\
"Fecha","Último","Máximo","Vol.","% var."
"01.03.2026","1.250","1.310","1,25M","1,5%"
"01.02.2026","987","1.100","830,5K","-2,5%"
"""
