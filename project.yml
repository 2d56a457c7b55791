title: "spacy-srl-ner"
description: "Train, evaluate and bundle the models. docs/rebuilding.md explains the workflows."

vars:
  # A command downloads the corpora that it needs and that are not here. See docs/rebuilding.md.
  corpora: "corpora"
  host: "en_core_web_sm"
  # A model on the Hugging Face hub, or a folder.
  transformer: "sentence-transformers/all-MiniLM-L6-v2"
  weights: "spacy_srl_ner/ready/weights"
  words: "--paths.word_list data/word_list.json"
  lexicons: "--paths.word_list data/word_list.json --paths.rolesets data/rolesets.json"
  sparse: "--paths.chain_tagger training/tagger/model-last/chain_tagger --paths.graph_parser training/parser/model-last/graph_parser --paths.predicate_identifier training/predicates/model-last/predicate_identifier --paths.joint_srl training/roles/model-last/joint_srl"
  ewt: "--paths.train data/ewt/train.spacy --paths.inputs data/jackknifed/train/ewt.spacy --paths.dev data/ewt/dev.spacy"
  # How many train the teacher. Above 1 needs fork, so not Windows.
  cores: 1
  knowledge: "--paths.names data/pubmed/names --paths.word_classes data/pubmed/word_classes.npz"
  bio_dense_steps: 3000
  spanish_folder: "${vars.corpora}/UP-1.0/UP_Spanish-AnCora"
  # pages/, labels.tsv and articles.jsonl. The last two have no download: see docs/gazetteer.md.
  wikipedia_folder: "${vars.corpora}/wikipedia"
  wikipedia_threshold: 0.99
  wikipedia_role_epochs: 3

directories: ["data", "training", "metrics", "packages"]

workflows:
  treebank:
    - convert
    - host-parse
    - train-tagger
    - train-parser
    - train-roles
    - train-lstm
    - sentences
    - bundle-treebank
  srl:
    - convert
    - released
    - names-convert
    - names-opinion
    - names-words
    - texts
    - teacher
    - label
    - alter
    - student-sparse
    - student-fast
    - bundle-fast
    - evaluate
    - evaluate-everyday
  # After srl, whose encoder and labelled text it reads.
  names:
    - student-names
    - bundle-names
    - evaluate-names
  coreference:
    - coreference-train
    - coreference-evaluate
  statements:
    - statements-fit
    - statements-evaluate
  # After srl, whose labelled text these read.
  srl-others:
    - student-host
    - student-accurate
    - evaluate-accurate
  pubmed:
    - convert
    - pubmed-data
    - pubmed-label
    - pubmed-train
    - pubmed-evaluate
  linking:
    - linking-train
    - linking-evaluate
  relations:
    - relations-train
    - relations-evaluate
  jnlpba:
    - convert
    - bio-ner-convert
    - pubmed-data
    - jnlpba-train
  demo:
    - demo-train
  cnn:
    - convert
    - host-parse
    - train-tagger
    - train-parser
    - train-roles
    - train-cnn
  transformer:
    - convert
    - host-parse
    - train-tagger
    - train-parser
    - train-roles
    - train-transformer
  bio-ner:
    - convert
    - bio-ner-convert
    - bio-ner-train
    - bio-ner-bundle
    - bio-ner-evaluate
  spanish:
    - spanish-convert
    - spanish-train
    - spanish-evaluate
  wikipedia:
    - wikipedia-gazetteer
    - wikipedia-roles
  compare-labelers:
    - phrases-train
    - phrases-predict
    - labelers-compare

commands:
  - name: convert
    help: "Convert EWT and the frame files, and report what is left out"
    script:
      - "python -m scripts.corpora.fetch ${vars.corpora} propbank-release UD_English-EWT propbank-frames"
      - "python -m scripts.roles.convert_ewt ${vars.corpora} data/ewt"
      - "python -m scripts.roles.convert_frames ${vars.corpora} data"
      - "python -m scripts.roles.word_list data/rolesets.json data/word_list.json"
    outputs:
      - "data/ewt"
      - "data/examples"
      - "data/rolesets.json"
      - "data/word_list.json"

  - name: host-parse
    help: "Find the data's entities with spaCy's pipeline, and tag and parse dev and test with it"
    script:
      - "python -m scripts.roles.apply ${vars.host} data/ewt/train.spacy data/host/train/ewt.spacy data/examples/train.spacy data/host/train/examples.spacy --layer ents"
      - "python -m scripts.roles.apply ${vars.host} data/ewt/dev.spacy data/host/dev.spacy data/ewt/test.spacy data/host/test.spacy --layer tags --layer parse --layer ents"
    deps:
      - "data/ewt"
      - "data/examples"
    outputs:
      - "data/host"

  - name: train-tagger
    help: "Train the sparse tagger, and put jack-knifed tags on the data"
    script:
      - "python -m spacy train configs/tagger.cfg --paths.train data/ewt/train.spacy --paths.dev data/ewt/dev.spacy ${vars.words} --output training/tagger"
      - "python -m scripts.roles.jackknife configs/tagger.cfg data/ewt/train.spacy data/tagged/train.spacy ${vars.words} --training.max_epochs 6"
      - "python -m scripts.roles.apply training/tagger/model-last data/examples/train.spacy data/tagged/examples.spacy data/ewt/dev.spacy data/tagged/dev.spacy data/ewt/test.spacy data/tagged/test.spacy --layer tags"
    deps:
      - "configs/tagger.cfg"
      - "data/ewt"
      - "data/examples"
      - "data/word_list.json"
    outputs:
      - "training/tagger/model-last"
      - "data/tagged"

  - name: train-parser
    help: "Train the sparse parser, and put jack-knifed trees on the data"
    script:
      - "python -m spacy train configs/parser.cfg --paths.train data/tagged/train.spacy --paths.dev data/tagged/dev.spacy ${vars.words} --output training/parser"
      - "python -m scripts.roles.jackknife configs/parser.cfg data/tagged/train.spacy data/jackknifed/train/ewt.spacy ${vars.words} --training.max_epochs 3"
      - "python -m scripts.roles.apply training/parser/model-last data/tagged/examples.spacy data/jackknifed/train/examples.spacy data/tagged/dev.spacy data/jackknifed/dev.spacy data/tagged/test.spacy data/jackknifed/test.spacy --layer parse --given sents --given tags"
    deps:
      - "configs/parser.cfg"
      - "data/tagged"
    outputs:
      - "training/parser/model-last"
      - "data/jackknifed"

  # EWT goes in twice, as the final parser lies between the jack-knifed trees and the gold ones.
  - name: train-roles
    help: "Train the sparse predicate identifier and role model"
    script:
      - "python -m scripts.roles.copy_entities data/jackknifed/train/ewt.spacy data/host/train/ewt.spacy data/roles/train/ewt.spacy"
      - "python -m scripts.roles.copy_entities data/ewt/train.spacy data/host/train/ewt.spacy data/roles/train/ewt_gold.spacy"
      - "python -m scripts.roles.copy_entities data/jackknifed/train/examples.spacy data/host/train/examples.spacy data/roles/train/examples.spacy"
      - "python -m scripts.roles.copy_entities data/jackknifed/dev.spacy data/host/dev.spacy data/roles/dev.spacy"
      - "python -m scripts.roles.copy_entities data/jackknifed/test.spacy data/host/test.spacy data/roles/test.spacy"
      - "python -m spacy train configs/predicates.cfg --paths.train data/roles/train/ewt.spacy --paths.dev data/roles/dev.spacy ${vars.lexicons} --output training/predicates"
      - "python -m spacy train configs/roles.cfg --paths.train data/roles/train --paths.dev data/roles/dev.spacy ${vars.lexicons} --output training/roles"
    deps:
      - "configs/predicates.cfg"
      - "configs/roles.cfg"
      - "data/jackknifed"
      - "data/host"
      - "data/rolesets.json"
    outputs:
      - "data/roles"
      - "training/predicates/model-last"
      - "training/roles/model-last"

  - name: train-lstm
    help: "Add dense scorers over a BiLSTM to the sparse models, and calibrate the scores"
    script:
      - "python -m spacy train configs/srl_lstm.cfg ${vars.ewt} ${vars.sparse} ${vars.words} --output training/lstm"
      - "python -m scripts.calibrate training/lstm/model-last data/ewt/dev.spacy training/calibrated"
    deps:
      - "configs/srl_lstm.cfg"
      - "training/tagger/model-last"
      - "training/parser/model-last"
      - "training/predicates/model-last"
      - "training/roles/model-last"
    outputs:
      - "training/calibrated"

  - name: sentences
    help: "Make the splitter's data, of web text, science and news"
    script:
      - "python -m scripts.corpora.fetch ${vars.corpora} genia"
      - "python -m scripts.text.splitter_data data ${vars.corpora} data/sentences"
    deps:
      - "data/ewt"
    outputs:
      - "data/sentences"

  - name: bundle-treebank
    help: "Quantise the model of the gold data alone"
    script:
      - "python -m spacy_srl_ner bundle training/calibrated --dev data/ewt/dev.spacy -o training/treebank"
      - "python -m scripts.text.refit_tagger data data/sentences training/treebank/chain_tagger"
    deps:
      - "training/calibrated"
      - "data/sentences"
    outputs:
      - "training/treebank"

  - name: released
    help: "Take the role weights of release 0.1.0 from git, for distillation to start from"
    script:
      - "git archive 0ec36cf:${vars.weights}/srl -o training/fast.tar"
      - "git archive 0ec36cf:accurate/spacy_srl_ner_accurate/weights -o training/accurate.tar"
      - "python -m tarfile -e training/fast.tar training/released/fast"
      - "python -m tarfile -e training/accurate.tar training/released/accurate"
    outputs:
      - "training/released"

  - name: names-convert
    help: "Convert the corpora of names"
    script:
      - "python -m scripts.corpora.fetch ${vars.corpora} names coreference"
      - "python -m scripts.names.convert ${vars.corpora} data/ewt/train.spacy data/names"
    deps:
      - "data/ewt"
    outputs:
      - "data/names/train"

  - name: names-opinion
    help: "Mark EWT's names by a second opinion (needs the transformers extra)"
    script:
      - "python -m scripts.names.second_opinion data/ewt/train.spacy data/names/ewt.spacy"
    deps:
      - "data/ewt"
    outputs:
      - "data/names/ewt.spacy"

  - name: texts
    help: "Choose the texts to be labelled"
    script:
      - "python -m scripts.corpora.fetch ${vars.corpora} masc prose wikipedia biomedical/raw"
      - "python -m scripts.roles.convert_masc ${vars.corpora} data/masc"
      - "python -m scripts.distil.texts training/released/fast ${vars.corpora} data data/texts"
    deps:
      - "data/names"
    outputs:
      - "data/texts/prose"

  - name: teacher
    help: "Teach the accurate weights names and rare constructions (needs the transformers extra)"
    script:
      - "python -m scripts.distil.train_teacher training/released/accurate data training/teacher --processes ${vars.cores}"
    deps:
      - "data/names"
      - "data/name_word_list.json"
      - "training/released"
    outputs:
      - "training/teacher"

  - name: label
    help: "Let the teacher label the texts"
    script:
      - "python -m scripts.distil.export_teacher training/teacher data training/labeller"
      - "python -m scripts.distil.label training/labeller data/texts data/labelled"
    deps:
      - "training/teacher"
    outputs:
      - "data/labelled/prose"
      - "data/labelled/more"

  - name: alter
    help: "Write altered copies, and the role models' inputs"
    script:
      - "python -m scripts.distil.alter data/labelled/prose data/labelled/more data/labelled/altered"
      - "python -m scripts.distil.inputs training/released/fast data/labelled data/inputs"
    deps:
      - "data/labelled/prose"
      - "data/labelled/more"
    outputs:
      - "data/inputs"

  - name: student-sparse
    help: "Train the students' sparse tables"
    script:
      - "python -m scripts.distil.train sparse data training/students training/released/fast"
    deps:
      - "data/inputs"
    outputs:
      - "training/students/sparse/model-last"

  - name: student-fast
    help: "Train the fast encoder and its heads, on syntax, roles and names"
    script:
      - "python -m scripts.distil.train fast data training/students training/released/fast"
    deps:
      - "data/inputs"
    outputs:
      - "training/students/fast/model-last"

  - name: bundle-fast
    help: "Join the two, and write the fast weights in place"
    script:
      - "python -m scripts.distil.finish fast ${vars.corpora} data training/students training/released ${vars.weights}/srl"
    deps:
      - "scripts/distil/finish.py"
      - "training/students/sparse/model-last"
      - "training/students/fast/model-last"
    outputs:
      - "${vars.weights}/srl/encoder"

  - name: names-words
    help: "List how words are capitalised, and the clusters of those spellings"
    script:
      - "python -m scripts.names.word_list data/name_word_list.json"
    outputs:
      - "data/name_word_list.json"

  - name: student-names
    help: "Train the name tagger on the fast encoder"
    script:
      - "python -m scripts.names.train data data/labelled training/names/tagger"
    deps:
      - "scripts/names/train.py"
      - "data/name_word_list.json"
      - "data/labelled/prose"
      - "${vars.weights}/srl/encoder"
    outputs:
      - "training/names/tagger/model-last"

  - name: bundle-names
    help: "Round and calibrate it, and write its weights in place"
    script:
      - "python -m scripts.names.finish ${vars.corpora} training/released training/names/tagger/model-last data/names/dev.spacy ${vars.weights}/general_ner"
    deps:
      - "scripts/names/finish.py"
      - "training/names/tagger/model-last"
    outputs:
      - "${vars.weights}/general_ner/name_tagger"

  - name: evaluate-names
    help: "Score general_ner, and spaCy's pipeline beside it"
    script:
      - "python -m scripts.record scripts.names.evaluate data/names/dev.spacy data/names/test/uner_ewt.spacy data/names/test/uner_pud.spacy data/names/test/wikigold.spacy --host ${vars.host}"
    no_skip: true

  - name: student-host
    help: "Train the role models that read spaCy's own parses, and write them in place"
    script:
      - "python -m scripts.distil.host_labels ${vars.host} data/labelled data/host_labelled"
      - "python -m scripts.roles.apply ${vars.host} data/masc/dev.spacy data/host/masc.spacy --layer tags --layer parse --layer ents"
      - "python -m scripts.distil.train host data training/students training/released/fast"
      - "python -m scripts.distil.finish host ${vars.corpora} data training/students training/released ${vars.weights}/srl/host"
    deps:
      - "data/labelled/prose"
    outputs:
      - "training/students/host/model-last"

  - name: student-accurate
    help: "Train the accurate weights, and write them in place"
    script:
      - "python -m scripts.distil.train_accurate data training/students --processes ${vars.cores}"
      - "python -m scripts.distil.finish accurate ${vars.corpora} data training/students training/released accurate/spacy_srl_ner_accurate/weights"
    deps:
      - "data/inputs"
      - "${vars.weights}/srl/bundle.json"
    outputs:
      - "training/students/accurate/model-last"

  - name: evaluate
    help: "Score the weights of srl on the test sets, and sort their dev errors by cause"
    script:
      - "python -m scripts.corpora.fetch ${vars.corpora} UP-1.0"
      - "python -m scripts.record scripts.roles.evaluate data ${vars.corpora} docs/images/reliability.png --host ${vars.host}"
      - "python -m scripts.record scripts.roles.errors data/ewt/dev.spacy"
    no_skip: true

  - name: evaluate-everyday
    help: "Score the weights of srl on other writing, plain sentences, science and markup"
    script:
      - "python -m scripts.corpora.fetch ${vars.corpora} genia biomedical/bionlp13cg biomedical/bionlp13pc"
      - "python -m scripts.record scripts.roles.everyday data ${vars.corpora}"
      - "python -m scripts.record scripts.text.alterations data/masc/dev.spacy --host ${vars.host}"
    no_skip: true

  - name: evaluate-accurate
    help: "Score the accurate weights likewise"
    script:
      - "python -m scripts.record scripts.roles.evaluate data ${vars.corpora} metrics/reliability.png --weights accurate"
      - "python -m scripts.record scripts.roles.everyday data ${vars.corpora} --weights accurate"
    no_skip: true

  - name: statements-fit
    help: "Learn the statements' governing words and score on the bundled srl, and write them in place"
    script:
      - "python -m scripts.statements.factuality learn ${vars.corpora}"
      - "python -m scripts.record scripts.statements.calibrate data --test"
    no_skip: true

  - name: statements-evaluate
    help: "Score statements and quotations"
    script:
      - "python -m scripts.record scripts.statements.factuality evaluate ${vars.corpora}"
      - "python -m scripts.record scripts.statements.carb ${vars.corpora}"
      - "python -m scripts.record scripts.statements.bionlp ${vars.corpora}"
      - "python -m scripts.record scripts.quotations.news ${vars.corpora}"
      - "python -m scripts.record scripts.quotations.gum ${vars.corpora} --split test"
      - "python -m scripts.record scripts.quotations.litbank ${vars.corpora} --split test"
    no_skip: true

  - name: package
    help: "Make an installable spaCy package of the trained pipeline"
    script:
      - "python -m spacy package training/calibrated packages --name srl_ewt --version 0.1.0 --force"
    deps:
      - "training/calibrated"

  - name: ablate
    help: "Switch off factors and entity features of the sparse role model"
    script:
      - "python -m scripts.record scripts.roles.ablate data metrics/ablation metrics/ablation.md"
    deps:
      - "data/roles"
    outputs:
      - "metrics/ablation.md"

  - name: benchmark
    help: "Time srl and bio_ner beside their peers"
    script:
      - "python -m scripts.corpora.fetch ${vars.corpora} prose"
      - "python -m scripts.record benchmarks.speed data --host ${vars.host} --news ${vars.corpora}/prose/news.jsonl"
    deps:
      - "data/ewt"
      - "data/examples"
      - "data/jnlpba"
    no_skip: true

  - name: train-cnn
    help: "Add dense scorers over spaCy's convolutional tok2vec, and score them"
    script:
      - "python -m spacy train configs/srl_cnn.cfg ${vars.ewt} ${vars.sparse} --output training/cnn"
      - "python -m spacy_srl_ner evaluate data/ewt/test.spacy --model training/cnn/model-last --given sents --output metrics/cnn-found.json"
      - "python -m spacy_srl_ner evaluate data/ewt/test.spacy --model training/cnn/model-last --given sents,predicates --output metrics/cnn-given.json"
    deps:
      - "configs/srl_cnn.cfg"
      - "training/tagger/model-last"
      - "training/parser/model-last"
      - "training/predicates/model-last"
      - "training/roles/model-last"
    outputs:
      - "training/cnn/model-last"

  - name: train-transformer
    help: "Add dense scorers over a transformer (needs the transformers extra), and score them"
    script:
      - "python -m spacy train configs/srl_transformer.cfg ${vars.ewt} ${vars.sparse} --paths.transformer ${vars.transformer} --code scripts/bfloat16.py --output training/transformer"
      - "python -m spacy_srl_ner evaluate data/ewt/test.spacy --model training/transformer/model-last --given sents --output metrics/transformer-found.json"
      - "python -m spacy_srl_ner evaluate data/ewt/test.spacy --model training/transformer/model-last --given sents,predicates --output metrics/transformer-given.json"
    deps:
      - "configs/srl_transformer.cfg"
      - "training/tagger/model-last"
      - "training/parser/model-last"
      - "training/predicates/model-last"
      - "training/roles/model-last"
    outputs:
      - "training/transformer/model-last"

  - name: demo-train
    help: "Train and score a whole sparse pipeline on the sample in assets/, offline"
    script:
      - "python -m scripts.roles.convert_demo assets/demo.jsonl data/demo"
      - "python -m spacy train configs/pipeline.cfg --nlp.lang en --paths.train data/demo/train.spacy --paths.dev data/demo/dev.spacy --training.max_epochs 10 --output training/demo"
      - "python -m spacy_srl_ner evaluate data/demo/dev.spacy --model training/demo/model-last --output metrics/demo.json"
    deps:
      - "assets/demo.jsonl"
      - "configs/pipeline.cfg"
    outputs:
      - "training/demo/model-last"
      - "metrics/demo.json"

  - name: bio-ner-convert
    help: "Split JNLPBA, and align GENIA's spacing, tags and nested terms onto it"
    script:
      - "python -m scripts.corpora.fetch ${vars.corpora} jnlpba genia"
      - "python -m scripts.entities.convert_jnlpba ${vars.corpora} data/ewt/train.spacy data/jnlpba"
    deps:
      - data/ewt/train.spacy
    outputs:
      - data/jnlpba

  - name: bio-ner-train
    help: "Train term_boundary, term_labeler and term_fst"
    script:
      - "python -m spacy train configs/bio_ner.cfg --paths.train data/jnlpba/train --paths.dev data/jnlpba/dev.spacy --output training/bio_ner"
    deps:
      - configs/bio_ner.cfg
      - data/jnlpba
    outputs:
      - training/bio_ner/model-last

  - name: bio-ner-bundle
    help: "Round and calibrate the weights"
    script:
      - "python -m spacy_srl_ner bundle training/bio_ner/model-last --dev data/jnlpba/dev.spacy --licence CC-BY-SA-4.0 -o training/bio_ner/bundled"
    deps:
      - training/bio_ner/model-last
    outputs:
      - training/bio_ner/bundled

  - name: bio-ner-evaluate
    help: "Score those weights on gold tokens and on plain text"
    script:
      - "python -m scripts.evaluate_bio_ner data/jnlpba/dev.spacy metrics/bio_ner_dev.json --weights training/bio_ner/bundled"
      - "python -m scripts.evaluate_bio_ner data/jnlpba/test.spacy metrics/bio_ner_test.json --weights training/bio_ner/bundled"
    deps:
      - training/bio_ner/bundled
    outputs:
      - metrics/bio_ner_dev.json
      - metrics/bio_ner_test.json

  - name: bio-ner-ablate
    help: "Train and score the paper's variants, and each step past it"
    script:
      - "python -m scripts.record scripts.entities.ablate data/jnlpba metrics/bio_ner_ablations.json"
    deps:
      - data/jnlpba
    outputs:
      - metrics/bio_ner_ablations.json

  - name: bio-ner-cnn
    help: "Add dense scorers over a CNN to the trained entity pipeline"
    script:
      - "python -m spacy train configs/bio_ner_cnn.cfg --paths.train data/jnlpba/train --paths.dev data/jnlpba/dev.spacy --paths.term_boundary training/bio_ner/bundled/term_boundary --paths.term_labeler training/bio_ner/bundled/term_labeler --training.max_steps ${vars.bio_dense_steps} --output training/bio_ner_cnn"
    deps:
      - configs/bio_ner_cnn.cfg
      - training/bio_ner/bundled
    outputs:
      - training/bio_ner_cnn/model-last

  - name: bio-ner-transformer
    help: "Add dense scorers over a transformer to the trained entity pipeline"
    script:
      - "python -m spacy train configs/bio_ner_transformer.cfg --paths.train data/jnlpba/train --paths.dev data/jnlpba/dev.spacy --paths.term_boundary training/bio_ner/bundled/term_boundary --paths.term_labeler training/bio_ner/bundled/term_labeler --paths.transformer ${vars.transformer} --training.max_steps ${vars.bio_dense_steps} --output training/bio_ner_transformer"
    deps:
      - configs/bio_ner_transformer.cfg
      - training/bio_ner/bundled
    outputs:
      - training/bio_ner_transformer/model-last

  - name: pubmed-data
    help: "Merge the entity corpora, and make the lists of names, word classes and everyday text"
    script:
      - "python -m scripts.corpora.fetch ${vars.corpora} masc names/uner-ewt prose biomedical"
      - "python -m scripts.pubmed.corpora ${vars.corpora} data/pubmed"
      - "python -m scripts.pubmed.names ${vars.corpora} data/word_list.json data/pubmed/names"
      - "python -m scripts.pubmed.word_classes ${vars.corpora} data/pubmed/train data/pubmed/word_classes.npz"
      - "python -m scripts.pubmed.texts ${vars.corpora} data/ewt/train.spacy data/pubmed"
    deps:
      - data/word_list.json
    outputs:
      - data/pubmed/train

  - name: pubmed-label
    help: "Let the released weights, which read whole articles, label their hardest sentences"
    script:
      - "git archive 0ec36cf:${vars.weights}/pubmed -o training/pubmed.tar"
      - "python -m tarfile -e training/pubmed.tar training/pubmed-teacher"
      - "python -m scripts.pubmed.full_texts training/pubmed-teacher ${vars.corpora} data/pubmed/full_texts.spacy"
    outputs:
      - data/pubmed/full_texts.spacy

  - name: pubmed-train
    help: "Train on the partial labels and swapped copies, and write the weights in place"
    script:
      - "python -m scripts.pubmed.complete data/pubmed data/pubmed/completed"
      - "python -m scripts.pubmed.train configs/pubmed.cfg training/pubmed --paths.train data/pubmed/completed --paths.dev data/pubmed/dev/biored.spacy ${vars.knowledge}"
      - "python -m spacy_srl_ner bundle training/pubmed/model-last --dev data/pubmed/dev --licence CC-BY-SA-4.0 --narrow -o ${vars.weights}/pubmed"
    deps:
      - configs/pubmed.cfg
      - data/pubmed/train
      - data/pubmed/full_texts.spacy
      - data/pubmed/names
      - data/pubmed/word_classes.npz
    outputs:
      - training/pubmed/model-last

  - name: pubmed-evaluate
    help: "Score the pubmed weights from raw text"
    script:
      - "python -m scripts.record scripts.pubmed.evaluate data/pubmed/test data/pubmed/unseen data/pubmed/dev"
    no_skip: true

  - name: linking-train
    help: "Index the tables of the corpora's linking folder, fit the ranker, and write both in place"
    script:
      - "python -m scripts.linking.train ${vars.corpora} linking/spacy_srl_ner_linking/vocabularies"
    no_skip: true

  - name: linking-evaluate
    help: "Score the installed vocabularies on gold mentions and from raw text"
    script:
      - "python -m scripts.record scripts.linking.evaluate ${vars.corpora}"
    no_skip: true

  - name: coreference-train
    help: "Train the mention ranker on the bundled srl and general_ner, and write its weights in place"
    script:
      - "python -m scripts.corpora.fetch ${vars.corpora} coreference"
      - "python -m scripts.coreference.train ${vars.corpora} ${vars.weights}/coreference"
    no_skip: true

  - name: coreference-evaluate
    help: "Score the bundled coreference"
    script:
      - "python -m scripts.record scripts.coreference.evaluate ${vars.corpora} --test"
    no_skip: true

  - name: relations-train
    help: "Train bio_relations on the corpora's relations folder, and write the weights in place"
    script:
      - "python -m scripts.relations.train ${vars.corpora} linking/spacy_srl_ner_linking/relations"
    no_skip: true

  - name: relations-evaluate
    help: "Score the installed weights"
    script:
      - "python -m scripts.record scripts.relations.evaluate ${vars.corpora}"
    no_skip: true

  - name: relations-ablate
    help: "Train and score a model without role features, and one of DrugProt's own types"
    script:
      - "python -m scripts.relations.train ${vars.corpora} training/relations-no-roles --no-roles"
      - "python -m scripts.record scripts.relations.evaluate ${vars.corpora} --weights training/relations-no-roles --variant no-roles"
      - "python -m scripts.relations.drugprot ${vars.corpora} data/drugprot"
      - "python -m spacy_srl_ner train data/drugprot/train.spacy --dev data/drugprot/dev.spacy --task relations --from-scratch -o training/drugprot"
    no_skip: true

  - name: jnlpba-train
    help: "Train on JNLPBA with the lists of names and word classes, write the weights in place, and score them"
    script:
      - "python -m spacy train configs/bio_ner.cfg --paths.train data/jnlpba/train --paths.dev data/jnlpba/dev.spacy ${vars.knowledge} --components.term_boundary.lstm_width 96 --output training/jnlpba"
      - "python -m spacy_srl_ner bundle training/jnlpba/model-last --dev data/jnlpba/dev.spacy --licence CC-BY-SA-4.0 --narrow -o ${vars.weights}/bio_ner"
      - "python -m scripts.record scripts.evaluate_bio_ner data/jnlpba/test.spacy metrics/jnlpba_test.json"
    deps:
      - configs/bio_ner.cfg
      - data/pubmed/names
      - data/pubmed/word_classes.npz
      - data/jnlpba
      - data/pubmed/train
    outputs:
      - training/jnlpba/model-last

  - name: spanish-convert
    help: "Convert the Spanish dev set of Universal Propositions, to train on"
    script:
      - "python -m scripts.corpora.fetch ${vars.corpora} UP-1.0"
      - "python -m spacy_srl_ner convert ${vars.spanish_folder}/es_ancora-up-dev.conllu -o data/spanish/train.spacy"
    outputs:
      - data/spanish/train.spacy

  # Nothing is held out to choose an epoch by, so the last model is the one to use.
  - name: spanish-train
    help: "Train a Spanish tagger, parser, predicate identifier and role labeler"
    script:
      - "python -m spacy train configs/pipeline.cfg --nlp.lang es --paths.train data/spanish/train.spacy --paths.dev data/spanish/train.spacy --training.eval_frequency 1000000 --output training/spanish"
    deps:
      - configs/pipeline.cfg
      - data/spanish/train.spacy
    outputs:
      - training/spanish/model-last

  - name: spanish-evaluate
    help: "Score the Spanish pipeline on the test set, with more and more gold input"
    script:
      - "python -m spacy_srl_ner evaluate ${vars.spanish_folder}/es_ancora-up-test.conllu -m training/spanish/model-last --given sents -o metrics/spanish/sentences.json"
      - "python -m spacy_srl_ner evaluate ${vars.spanish_folder}/es_ancora-up-test.conllu -m training/spanish/model-last --given sents,predicates -o metrics/spanish/predicates.json"
      - "python -m spacy_srl_ner evaluate ${vars.spanish_folder}/es_ancora-up-test.conllu -m training/spanish/model-last --given tags,parse,predicates -o metrics/spanish/trees.json"
    deps:
      - training/spanish/model-last
      - "${vars.spanish_folder}/es_ancora-up-test.conllu"
    outputs:
      - metrics/spanish

  - name: corpus-rate
    help: "Run a million abstracts through workers and through Dask, and project to all of PubMed"
    script:
      - "python -m scripts.corpora.fetch ${vars.corpora} genia"
      - "python -m scripts.record benchmarks.corpus_rate ${vars.corpora} --pipe bio_ner:pubmed"
      - "python -m scripts.record benchmarks.corpus_rate ${vars.corpora} --pipe bio_ner:pubmed --dask"
      - "python -m scripts.record benchmarks.corpus_rate ${vars.corpora} --abstracts 40000"

  - name: wikipedia-gazetteer
    help: "Mine an entity dictionary from the lists in Wikipedia pages"
    script:
      - "python -m spacy_srl_ner gazetteer ${vars.wikipedia_folder}/pages --labels ${vars.wikipedia_folder}/labels.tsv --articles ${vars.wikipedia_folder}/articles.jsonl --threshold ${vars.wikipedia_threshold} --output data/wikipedia/gazetteer.jsonl"
    deps:
      - "${vars.wikipedia_folder}"
    outputs:
      - data/wikipedia/gazetteer.jsonl

  - name: wikipedia-roles
    help: "Train the role model with and without the dictionary, and compare them"
    script:
      - "python -m scripts.record scripts.wikipedia.gazetteer_roles configs/roles.cfg data/wikipedia/gazetteer.jsonl data/jackknifed/train/ewt.spacy data/jackknifed/dev.spacy metrics/gazetteer_roles.md --paths.word_list data/word_list.json --paths.rolesets data/rolesets.json --training.max_epochs ${vars.wikipedia_role_epochs}"
    deps:
      - configs/roles.cfg
      - data/wikipedia/gazetteer.jsonl
      - data/jackknifed/train/ewt.spacy
      - data/jackknifed/dev.spacy
      - data/word_list.json
      - data/rolesets.json
    outputs:
      - metrics/gazetteer_roles.md

  - name: wikipedia-folds
    help: "Cross-validate the eight graph CRFs and the two SVMs by page"
    script:
      - "python -m scripts.wikipedia.folds ${vars.wikipedia_folder}/pages ${vars.wikipedia_folder}/labels.tsv ${vars.wikipedia_folder}/articles.jsonl training/wikipedia/folds.npz"
    deps:
      - "${vars.wikipedia_folder}"
    outputs:
      - training/wikipedia/folds.npz

  - name: wikipedia-report
    help: "Write the cross-validation's tables, and plot precision against recall"
    script:
      - "python -m scripts.record scripts.wikipedia.report training/wikipedia/folds.npz metrics/wikipedia.md metrics/wikipedia.png"
    deps:
      - training/wikipedia/folds.npz
    outputs:
      - metrics/wikipedia.md
      - metrics/wikipedia.png

  - name: phrases-train
    help: "Train the projection from predicted dependencies to phrase trees"
    script:
      - "python -m spacy train configs/phrases.cfg --paths.train data/jackknifed/train/ewt.spacy --paths.dev data/jackknifed/dev.spacy --paths.word_list data/word_list.json --output training/phrases"
    deps:
      - configs/phrases.cfg
      - data/jackknifed/train/ewt.spacy
      - data/jackknifed/dev.spacy
      - data/word_list.json
    outputs:
      - training/phrases/model-last

  - name: phrases-predict
    help: "Put predicted trees on EWT: jack-knifed for training, and the ten best for dev and test"
    script:
      - "python -m scripts.roles.jackknife configs/phrases.cfg data/jackknifed/train/ewt.spacy data/phrases/train.spacy --folds 3 --paths.word_list data/word_list.json --training.max_epochs 2 --components.phrase_parser.overwrite true --components.phrase_parser.n_best 1"
      - "python -m scripts.classic.project_trees training/phrases/model-last data/jackknifed/dev.spacy data/phrases/dev.spacy data/jackknifed/test.spacy data/phrases/test.spacy"
    deps:
      - training/phrases/model-last
      - data/jackknifed/train/ewt.spacy
      - data/jackknifed/test.spacy
    outputs:
      - data/phrases

  # Finished runs are kept. Delete training/labelers and metrics/labelers to train them again.
  - name: labelers-compare
    help: "Train and score every role labeler on gold and predicted syntax, and write the tables"
    script:
      - "python -m scripts.record scripts.classic.compare_labelers data training/labelers metrics/labelers"
    deps:
      - data/ewt/train.spacy
      - data/ewt/test.spacy
      - data/phrases
      - data/rolesets.json
    outputs:
      - metrics/labelers
