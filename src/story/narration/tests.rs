//! Tests of templates, styled text and the page.

use super::{Page, Prose};
use crate::source::Emphasis;
use crate::story::Strictness;
use crate::story::testing::{load, messages, outcomes};

const FAMILY: &str = r#"state {
    kin ada { name := "Ada" gender := "female" twin := ben age := 30.50 tags := "wry" union "tall" union 2 }
    kin ben { name := "Ben" gender := "male" twin := ada pets := cat union pup debt := 0 ref := "his own self" }
    pet cat { name := "<i>Tib</i> & 'co'" gender := "neuter" }
    pet pup { gender := "plural" }
}"#;

fn told(narration: &str) -> String {
    outcomes(&format!(
        "{FAMILY} goal g() {{ strategy {{ \"{narration}\" }} }}"
    ))
    .concat()
}

#[test]
fn templates_read_the_world() {
    for (template, text) in [
        (
            "{{ada.twin.twin.twin.name}} {{ada/name}} {{ this.ada.[age] }}",
            "Ben Ada 30.5",
        ),
        (
            "{{ada.tags}}; {{ada.twin}}; {{pup}}",
            "2, tall, wry; Ben; pup",
        ),
        (
            "[{{ada.none}}{{ada.none.more}}{{ada.age.more}}{{nobody}}]",
            "[]",
        ),
        (
            "{{cat.name}} / {{{cat.name}}} / {{&cat.name}}",
            "<i>Tib</i> & 'co' / Tib & 'co' / Tib & 'co'",
        ),
        (
            "{{#if ben.debt}}a{{else if ben.none}}b{{else if ada.age}}c{{else}}d{{/if}}",
            "c",
        ),
        (
            "{{#unless ada.pets}}none{{else}}some{{/unless}} {{^ada.pets}}at all{{/ada.pets}}",
            "none at all",
        ),
        (
            "{{#each ada.tags}}{{#if @last}} and {{else}}{{#unless @first}}, {{/unless}}{{/if}}{{this}}{{/each}}",
            "2, tall and wry",
        ),
        (
            "{{#each ben.pets}}{{@index}}{{sub}}{{../ada.name}}{{ben.name}} {{/each}}",
            "0itAdaBen 1theyAdaBen",
        ),
        (
            "{{#each ben.twin}}{{name}}{{/each}}{{#each ada.pets}}x{{else}}!{{/each}}",
            "Ada!",
        ),
        (
            "{{#with ada}}{{#with twin}}{{name}}{{age}}{{../name}}{{@root.pup}}{{/with}}{{/with}}",
            "BenAdapup",
        ),
        (
            "{{#each ada.tags as |tag n|}}{{#with ben}}{{n}}{{tag}}{{/with}}{{/each}}",
            "021tall2wry",
        ),
        ("{{#ben.twin}}{{name}}{{/ben.twin}}", "Ada"),
        (
            "a {{~ada.name~}} b{{! unseen }}{{!-- }} --}} \\{{c}}",
            "aAdab {{c}}",
        ),
        (
            r#"{{ gendered ben "son" "lass" }} {{~gendered ada "son" "lass"}} {{{gendered ben "<b>a" "b"}}}"#,
            "sonlass a",
        ),
        ("{{lookup ada (gendered ada 'name' 'age' 'twin')}}", "30.5"),
        (
            "{{gendered ben \\\"son\\\" 'daughter' 'child'}} {{gendered pup 'a' 'b' 'young'}}",
            "son young",
        ),
    ] {
        assert_eq!(told(template), text, "{template}");
    }
}

#[test]
fn pronouns_follow_gender_unless_an_attribute_has_their_name() {
    let all = |name: &str| {
        told(
            &"Sub sub Obj obj Pos pos Det det Ref ref"
                .split(' ')
                .map(|it| format!("{{{{{name}.{it}}}}} "))
                .collect::<String>(),
        )
    };
    assert_eq!(
        all("ada"),
        "She she Her her Hers hers Her her Herself herself"
    );
    assert_eq!(
        all("ben"),
        "He he Him him His his His his Himself his own self"
    );
    assert_eq!(all("cat"), "It it It it Its its Its its Itself itself");
    assert_eq!(
        all("pup"),
        "They they Them them Theirs theirs Their their Themselves themselves"
    );
}

#[test]
fn statements_join_as_one_text() {
    assert_eq!(
        told(r#"<p>One" "two" ", three" "... four</p>" "<p>Five"#),
        "One two, three ... four\n\nFive"
    );
}

#[test]
fn broken_templates_are_errors_at_their_line() {
    let text = "goal g() { strategy { \"\\\"\\\" {{a.name}\n{{shout a}}\n{{/if}}\n{{roll a}}\"\n\"{{#if a}}\" } }";
    assert_eq!(
        messages(
            load(
                &format!("state {{ p a {{ }} }} {text}"),
                &[],
                Strictness::Play
            )
            .1
        ),
        [
            "1: this `{{` is never closed",
            "2: no helper is called `shout`",
            "3: this ends no block",
            "4: `roll` takes one Invocat text in quotes",
            "5: this block is never closed"
        ]
    );
}

#[test]
fn html_becomes_paragraphs() {
    for (html, text) in [
        (
            "<p> one\n  two <P>three<br>\n four<br><br>five</p><p></p>",
            "one two\n\nthree\nfour\n\nfive",
        ),
        (
            "caf&eacute; &amp; &#8212; a&nbsp;b 1 < 2 & AT&T",
            "café & — a\u{a0}b 1 < 2 & AT&T",
        ),
        (
            "<h1>Title</h1>a<hr>b<!-- no --><script>if (a<b) c()</script><style>p{}</style>",
            "Title\n\na\n\n* * *\n\nb",
        ),
        (
            "<ol><li>a<ul><li>b</ul><li>c</ol><blockquote><q>d</q></blockquote>",
            "1. a\n  • b\n2. c\n\n  “d”",
        ),
        ("<pre>a  b\n c</pre>", "a  b\n c"),
        ("\u{1b}[31mred&#27;[0m\u{7}", "[31mred[0m"),
    ] {
        assert_eq!(Prose::from_html(html).text(), text);
    }
}

#[test]
fn emphasis_is_kept_as_data() {
    let plain = Emphasis::default();
    let prose = Prose::from_html("a <em>b c <b>d</b></em> e</b>");
    let italic = Emphasis {
        italic: true,
        ..plain
    };
    let both = Emphasis {
        bold: true,
        ..italic
    };
    assert_eq!(
        Vec::from_iter(prose.runs()),
        [
            (plain, "a "),
            (italic, "b c"),
            (plain, " "),
            (both, "d"),
            (plain, " e")
        ]
    );
}

#[test]
fn a_page_keeps_formatting_and_nothing_that_runs() {
    let scenes = [
        "<p style=\"color:red;position:fixed\" onmouseover=run()>a <b>b",
        "<a href='javascript:run()'>c</a><img src=x onerror=run()><svg onload=run()><script>run()</script>",
        "<iframe src='run()'></iframe></section></body>&lt;script&gt;",
    ];
    let page = Page::start("<run> & hide") + &Page::default().article(scenes);
    assert!(
        page.contains("<p style=\"color:red\">a <b>b</b></p>")
            && page.contains("<h1>&lt;run&gt; &amp; hide</h1>")
    );
    assert!(
        page.contains("&lt;script&gt;") && !page.contains("run()") && !page.contains("<script"),
        "{page}"
    );
    assert_eq!(page.matches("</section>").count(), 3);
}

#[test]
fn a_page_nests_no_deeper_than_the_limit() {
    assert_eq!(
        Page::default()
            .article([&*format!("{}deep", "<div>".repeat(5000))])
            .matches("<div>")
            .count(),
        256
    );
}
