"""The names of MARC relator codes, and of the abbreviations, terms and RDA elements used in their place, folded."""

_LISTED = """
abr abridger; acp art copyist; act actor; adi art director; adp adapter; aft author of afterword; anl analyst;
anm animator; ann annotator; ant bibliographic antecedent; app applicant; aqt author in quotations; arc architect;
ard artistic director; arr arranger; art artist; asg assignee; asn associated name; ato autographer;
att attributed name; auc auctioneer; aud author of dialogue; aui author of introduction; aup audio producer;
aus screenwriter; aut author; bdd binding designer; bjd book jacket designer; bkd book designer; bkp book producer;
blw blurb writer; bnd binder; bpd bookplate designer; brd broadcaster; brl braille embosser; bsl bookseller;
cas caster; ccp conceptor; chr choreographer; cli client; cll calligrapher; clr colourist; cmm commentator;
cmp composer; cmt compositor; cnd conductor; cng cinematographer; cns censor; col collector; com compiler;
con conservator; cor collection registrar; cov cover designer; cph copyright holder; cre creator; crp correspondent;
crr corrector; csl consultant; csp consultant to a project; cst costume designer; ctb contributor; ctg cartographer;
ctr contractor; cur curator; cwt writer of commentary; dfd defendant; dgg degree granting institution;
dgs degree supervisor; dis dissertant; dln delineator; dnc dancer; dnr donor; dpc depicted; dpt depositor;
drm draughtsman; drt director; dsr designer; dst distributor; dtc data contributor; dte dedicatee; dtm data manager;
dto dedicator; dub dubious author; edc editor of compilation; edd editorial director; edm editor of moving image work;
edt editor; egr engraver; eng engineer; enj enacting jurisdiction; etr etcher; exp expert; fac facsimilist;
fds film distributor; fld field director; flm film editor; fmd film director; fmk filmmaker; fmo former owner;
fmp film producer; fnd funder; frg forger; his host institution; hnr honouree; hst host; ill illustrator;
ilu illuminator; ins inscriber; inv inventor; isb issuing body; itr instrumentalist; ive interviewee; ivr interviewer;
jud judge; jug jurisdiction governed; lbr laboratory; lbt librettist; led lead; len lender; lgd lighting designer;
lse licensee; lso licensor; ltg lithographer; lyr lyricist; mcp music copyist; mdc metadata contact; mfp place of
manufacture; mfr manufacturer; mod moderator; mon monitor; mrk markup editor; msd musical director;
mte metal engraver; mtk minute taker; mus musician; nrt narrator; opn opponent; org originator; orm organiser;
osp onscreen presenter; oth contributor; own owner; pan panellist; pat patron; pbd publishing director; pbl publisher;
pdr project director; pfr proofreader; pht photographer; plt platemaker; pma permitting agency; pmn production manager;
pop printer of plates; ppm papermaker; ppt puppeteer; pra praeses; prc process contact; prd production personnel;
pre presenter; prf performer; prg programmer; prm printmaker; prn production company; pro producer;
prs production designer; prt printer; prv provider; ptf plaintiff; pth patent holder; rbr rubricator; rcd recordist;
rce recording engineer; rcp addressee; rdd radio director; red redactor; ren renderer; res researcher; rev reviewer;
rpc radio producer; rps repository; rpt reporter; rpy responsible party; rsg restager; rsp respondent;
rsr restorationist; rth research team head; rtm research team member; sad scientific adviser; sce scenarist;
scl sculptor; scr scribe; sds sound designer; sec secretary; sgd stage director; sgn signer; sht supporting host;
sll seller; sng singer; spk speaker; spn sponsor; srv surveyor; std set designer; stg setting; stl storyteller;
stm stage manager; stn standards body; str stereotyper; tcd technical director; tch teacher; ths thesis adviser;
tld television director; tlp television producer; trc transcriber; trl translator; tyd type designer; tyg typographer;
vac voice actor; vdg videographer; voc vocalist; wac writer of added commentary; wal writer of added lyrics;
wam writer of accompanying material; wat writer of added text; wdc woodcutter; wde wood engraver;
win writer of introduction; wit witness; wpr writer of preface; wst writer of supplementary text;
ed editor; eds editor; tr translator; trans translator; trad translator; illus illustrator; comp compiler;
hrsg editor; ubers translator; overs translator; forf author; verf author; medarb contributor; bearb adapter;
utg publisher; innl narrator; toim editor; utover performer; esittaja performer; kaantaja translator;
oversattare translator; ubersetzer translator; ubersetzerin translator; traducteur translator; traductor translator;
kirjoittaja author; forfattare author; forfatter author; verfasser author; verfasserin author; auteur author;
autor author; kuvittaja illustrator; redaktor editor; herausgeber editor; erzahler narrator; upplasare narrator;
inlasare narrator; innleser narrator; lukija narrator; sprecher narrator; sprecherin narrator;
p10061 author; p20022 narrator; p20037 translator
"""
RELATORS = {code: " ".join(name) for code, *name in map(str.split, _LISTED.split(";"))}
