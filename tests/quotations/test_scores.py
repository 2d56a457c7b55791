from scripts.quotations import litbank, news


def test_news(nlp, corpora):
    counts = news.scores(nlp, corpora)
    assert counts["quotations"] == 200 and counts["whole"] >= 194 and counts["speaker right"] >= 190


def test_novels(nlp, corpora):
    counts = litbank.scores(nlp, corpora, "dev", limit=10)
    assert counts["right"] > 0.7 * counts["quotations"] > 100
