--
-- PostgreSQL database dump
--


-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: qcstation_refuse(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.qcstation_refuse() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN RAISE 'records are added, never changed'; END $$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: batch; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.batch (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    "time" text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    part text NOT NULL COLLATE pg_catalog."C",
    scheme text COLLATE pg_catalog."C",
    operator text NOT NULL COLLATE pg_catalog."C",
    order_number text COLLATE pg_catalog."C",
    material_lot text COLLATE pg_catalog."C",
    customer text COLLATE pg_catalog."C",
    station_name text NOT NULL COLLATE pg_catalog."C",
    software text NOT NULL COLLATE pg_catalog."C",
    plan text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: event; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.event (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    "time" text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    batch bigint,
    kind text NOT NULL COLLATE pg_catalog."C",
    piece bigint,
    refers bigint,
    subject text COLLATE pg_catalog."C",
    serial text COLLATE pg_catalog."C",
    person text NOT NULL COLLATE pg_catalog."C",
    reason text COLLATE pg_catalog."C",
    detail text COLLATE pg_catalog."C"
);


--
-- Name: head; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.head (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    hash text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: piece; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.piece (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    "time" text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    batch bigint NOT NULL,
    piece bigint NOT NULL,
    serial text NOT NULL COLLATE pg_catalog."C",
    verdict text NOT NULL COLLATE pg_catalog."C",
    grade text COLLATE pg_catalog."C",
    colour text COLLATE pg_catalog."C",
    reason text COLLATE pg_catalog."C",
    flag text COLLATE pg_catalog."C",
    supply text COLLATE pg_catalog."C",
    replaces bigint,
    measured text COLLATE pg_catalog."C",
    operator text NOT NULL COLLATE pg_catalog."C",
    CONSTRAINT piece_verdict_check CHECK ((verdict = ANY (ARRAY['pass'::text, 'fail'::text, 'undecided'::text, 'abandoned'::text])))
);


--
-- Name: qcstation_migration; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.qcstation_migration (
    version integer NOT NULL,
    older_benches_sync boolean DEFAULT false NOT NULL
);


--
-- Name: qcstation_format; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.qcstation_format AS
 SELECT qcstation_migration.version
   FROM public.qcstation_migration
  WHERE ((current_setting('transaction_read_only'::text))::boolean OR (NOT qcstation_migration.older_benches_sync));


--
-- Name: reading; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.reading (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    "time" text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    batch bigint NOT NULL,
    piece bigint NOT NULL,
    characteristic text NOT NULL COLLATE pg_catalog."C",
    point integer NOT NULL,
    value bigint,
    verdict text NOT NULL COLLATE pg_catalog."C",
    source text NOT NULL COLLATE pg_catalog."C",
    gauge text COLLATE pg_catalog."C",
    raw text NOT NULL COLLATE pg_catalog."C",
    setup bigint,
    operator text NOT NULL COLLATE pg_catalog."C",
    CONSTRAINT reading_verdict_check CHECK ((verdict = ANY (ARRAY['pass'::text, 'fail'::text, 'undecided'::text])))
);


--
-- Data for Name: batch; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.batch VALUES
	('1e3a5b8e2e55284f', 1, '2026-12-21T06:17:03.098793Z', '335073ff914d9c5b7570e7c6795a09ac9e3a4da8ab564a58cd05215efc83a01b', 'rods', 'ROD', NULL, 'op 14', NULL, NULL, NULL, 'bench-1', 'qcstation 0.1.0', '{"part":"ROD","description":"","characteristics":[{"name":"s3","gauges":["wall","wall"],"limits":{"lower":1970000,"upper":2000000,"source":"drawing"},"method":null,"hint":"","plausible":null,"master":null,"guard":{"inside":0,"outside":0},"unit":"mm","balloon":"","point_names":["crown","side"],"point_hints":[],"formula":"","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null},{"name":"crush","gauges":["block"],"limits":{"lower":40000,"upper":80000,"source":"drawing"},"method":"crush","hint":"Seat the shell in the block, and bring it up to the test load.","plausible":null,"master":{"name":"SHELL","size":60000,"expansion":"11.5","every_minutes":null,"every_pieces":null,"drift":null,"states_unit":false},"guard":{"inside":0,"outside":0},"unit":"mm","balloon":"","point_names":[],"point_hints":[],"formula":"","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null},{"name":"drop","gauges":[""],"limits":{"lower":0,"upper":10000,"source":"drawing"},"method":null,"hint":"","plausible":null,"master":null,"guard":{"inside":0,"outside":0},"unit":"mm","balloon":"","point_names":[],"point_hints":[],"formula":"s3[crown] - s3[side]","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null}],"sorting":null,"expansion":null,"charting":{"subgroup":1,"rules":"shift-and-wear","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[],"judging_rules":2,"fixed_order":false,"required_ppk":"1.33","sampling":{"patrol":null,"acceptance":{"aql":null,"level":"II","size":3,"accept":0},"quantity":100,"lot":{"size":3,"accept":0,"reject":1,"severity":null,"discontinued":false,"resubmitted":false}}}'),
	('1e3a5b8e2e55284f', 27, '2026-12-21T06:17:03.425238Z', '8bebca69469835101710150617c66c4359262e5fae170589159b1e9bafb5c634', 'patrol', 'PATROL', NULL, 'op 14', NULL, NULL, NULL, 'bench-1', 'qcstation 0.1.0', '{"part":"PATROL","description":"","characteristics":[{"name":"s3","gauges":["hand"],"limits":{"lower":1968500,"upper":1993900,"source":"drawing"},"method":null,"hint":"","plausible":null,"master":null,"guard":{"inside":0,"outside":0},"unit":"in","balloon":"","point_names":[],"point_hints":[],"formula":"","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null}],"sorting":null,"expansion":null,"charting":{"subgroup":2,"rules":"shift-and-wear","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[],"judging_rules":2,"fixed_order":false,"required_ppk":null,"sampling":{"patrol":{"size":2,"every_minutes":1},"acceptance":null,"quantity":null,"lot":null}}');


--
-- Data for Name: event; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.event VALUES
	('1e3a5b8e2e55284f', 2, '2026-12-21T06:17:03.219438Z', '17947459ab30c23bff31b10c6dbac2110741d5fdda0658aedd0e8db390092e56', 1, 'mastered', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"master":"SHELL","size":60000,"indicated":105000,"frame":"02A+0000.105\\r","decimals":null,"temperature":null,"drift":null,"excessive":false,"accepted":true}'),
	('1e3a5b8e2e55284f', 3, '2026-12-21T06:17:03.232622Z', '2fcae24847124a8c95a6174a06b76f7f3e069c52856e8f0d27478f24c426645d', 1, 'unmastered', NULL, 2, 'block', NULL, 'op 14', 'redo', NULL),
	('1e3a5b8e2e55284f', 4, '2026-12-21T06:17:03.236904Z', '9021fcdf037106fba4f59d815d6cca95bd75f3ebe530667ac12b858ea3cf8816', 1, 'mastered', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"master":"SHELL","size":60000,"indicated":100000,"frame":"02A+0000.100\\r","decimals":null,"temperature":null,"drift":null,"excessive":false,"accepted":true}'),
	('1e3a5b8e2e55284f', 5, '2026-12-21T06:17:03.264351Z', 'f9830b88134d3512611bd5973b93fd9bd8d5e8fb02d665a96d5d5b9a848df598', 1, 'setup', NULL, NULL, 'wall', NULL, 'op 14', NULL, '{"gauge":{"name":"wall","protocol":"mitutoyo-mux","port":"loop://","channel":1,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30},"mode":"live","empty":"","expansion":null},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null,"second":null,"gauge_expansion":null},"zero_frame":null,"second_frame":null}'),
	('1e3a5b8e2e55284f', 7, '2026-12-21T06:17:03.265410Z', 'b83e28ec902bf96b54be8a6d36bd17bb5885e38347d522fa621b9c35d55a0eb4', 1, 'scanned', 6, NULL, NULL, 'R-1', 'op 14', NULL, NULL),
	('1e3a5b8e2e55284f', 9, '2026-12-21T06:17:03.279938Z', '7d46ae75812f7e1a69c0f7ec3829f55a6dc378f07e928d9d63b909c6e430d90a', 1, 'setup', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"gauge":{"name":"block","protocol":"mitutoyo-mux","port":"loop://","channel":2,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30},"mode":"live","empty":"","expansion":null},"conditions":{"reversed":false,"zero":100000,"part_temperature":null,"master_temperature":null,"second":null,"gauge_expansion":null},"zero_frame":"02A+0000.100\\r","second_frame":null}'),
	('1e3a5b8e2e55284f', 14, '2026-12-21T06:17:03.288003Z', 'd70d50386fc6e7556ba9ce46d5a07f256fe221a5c0e5c9f0250b6097120bf81e', 1, 'scanned', 13, NULL, NULL, 'R-2', 'op 14', NULL, NULL),
	('1e3a5b8e2e55284f', 15, '2026-12-21T06:17:03.289948Z', 'eff52b146841c4096fd1df2cff8d389578c3c9bbed6bc2ff374f5ea29769b600', 1, 'doubted', 13, NULL, NULL, NULL, 'op 14', 'R-3 was scanned before it was finished', NULL),
	('1e3a5b8e2e55284f', 16, '2026-12-21T06:17:03.294834Z', '50d77e00402723e926b0ea691e5328f847ef1823488ca407dd0bb7f57c2b3b1c', 1, 'resolved', 13, 15, NULL, NULL, 'op 14', 'confirmed', NULL),
	('1e3a5b8e2e55284f', 22, '2026-12-21T06:17:03.303630Z', 'ffb1306deca37cfe22f99ff40a8f361fd0982f1c0407ff47f139670860f058dc', 1, 'scanned', 21, NULL, NULL, 'R-3', 'op 14', NULL, NULL),
	('1e3a5b8e2e55284f', 28, '2026-12-21T06:17:03.539935Z', '506de0ec2bb180c572a9110582cb85b6fa550235fa76a06bb063ba8382048fb2', 27, 'setup', NULL, NULL, 'hand', NULL, 'op 14', NULL, '{"gauge":{"name":"hand","protocol":"keyboard","port":"","channel":null,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30},"mode":"live","empty":"","expansion":null},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null,"second":null,"gauge_expansion":null},"zero_frame":null,"second_frame":null}'),
	('1e3a5b8e2e55284f', 33, '2026-12-21T06:18:33.563353Z', '09c865124780528d2dd8ab287bc6f70382204e619e8e204cccfebb789ffb6762', 27, 'missed', NULL, NULL, NULL, NULL, 'op 14', NULL, '{"count":1,"first_due":"2026-12-21T06:18:03.541206Z","last_due":"2026-12-21T06:18:03.541206Z"}'),
	('1e3a5b8e2e55284f', 38, '2026-12-21T06:18:37.099831Z', 'df8c07dcae799cb96fa5165955a9341c83d4d9c61cce0998f1f6e24424dc09f7', 1, 'excluded', 6, NULL, NULL, 'R-1', 'QE 2', 'set-up piece', NULL),
	('1e3a5b8e2e55284f', 39, '2026-12-21T06:18:38.908567Z', '6b7af04d31ce46806cf3c2bbff7461e9629879816999660f6ce5ac72a65757ac', 1, 'included', 6, 38, NULL, 'R-1', 'QE 2', 'wrong piece named', NULL),
	('1e3a5b8e2e55284f', 40, '2026-12-21T06:18:40.753177Z', '56631ff22c4d742cc822c7f2c57405c6562ca218bdc641ca519fcf8af61e42da', 1, 'excluded', 13, NULL, NULL, 'R-2', 'QE 2', 'set-up piece', NULL),
	('1e3a5b8e2e55284f', 41, '2026-12-21T06:18:42.644243Z', '445e65feec8216f42816a320e0f36a08b87665659631ced7397d006eee1ad9ab', 1, 'closed', NULL, NULL, NULL, NULL, 'QE 2', NULL, NULL),
	('1e3a5b8e2e55284f', 42, '2026-12-21T06:18:42.657354Z', '99c575965dbf213b0c0c5a8de734b803d476566d7021e9b49087217fbfd35035', 1, 'rejected', NULL, NULL, NULL, NULL, 'QE 2', 'crush height', NULL);


--
-- Data for Name: head; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.head VALUES
	('1e3a5b8e2e55284f', 42, '99c575965dbf213b0c0c5a8de734b803d476566d7021e9b49087217fbfd35035');


--
-- Data for Name: piece; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.piece VALUES
	('1e3a5b8e2e55284f', 12, '2026-12-21T06:17:03.280761Z', '7dc742ff83c7f59412b4bcc5a8453ce8f0d6c95f455aa065dcef297a9ce265fc', 1, 6, 'R-1', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('1e3a5b8e2e55284f', 20, '2026-12-21T06:17:03.298112Z', 'a6b303914cc31c9e0cd967332762ef3dfddf566bd8c9891f7b9d1091efa5e76b', 1, 13, 'R-2', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('1e3a5b8e2e55284f', 26, '2026-12-21T06:17:03.307093Z', '731d8d3dfa2e903ff172c943f000bd461f071f2a3b4b2601a924c4584bfc351b', 1, 21, 'R-3', 'fail', NULL, NULL, 'crush high by 5 µm', NULL, NULL, NULL, NULL, 'op 14'),
	('1e3a5b8e2e55284f', 30, '2026-12-21T06:17:03.541206Z', '71779cfb1f74e582ef383966e3cd1b032d31c407514c422def0d934552b6a27c', 27, 29, '1', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('1e3a5b8e2e55284f', 32, '2026-12-21T06:17:03.570071Z', '3b71294814a6fba54e63956d39f8b7099adc573faf4fdf3158576f6ad22338e5', 27, 31, '2', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('1e3a5b8e2e55284f', 35, '2026-12-21T06:18:35.575940Z', 'd3a5a8e7e4ec58b6e2edbeeb48c393d96689d33628ae1135030c83b2848554b3', 27, 34, '3', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('1e3a5b8e2e55284f', 37, '2026-12-21T06:18:35.588541Z', '9c36c36cd8a6171cc9f9a0ad1b9fdede63243d3304344c70b12f2554c913d8bb', 27, 36, '4', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14');


--
-- Data for Name: qcstation_migration; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.qcstation_migration VALUES
	(1, false),
	(2, true);


--
-- Data for Name: reading; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.reading VALUES
	('1e3a5b8e2e55284f', 6, '2026-12-21T06:17:03.264733Z', '38926a3eb2df58f536802e4a9b55fce257650cf533c5d7b305b9ed41dda98e2e', 1, 6, 's3', 1, 1990000, 'pass', 'gauge', 'wall', '01A+0001.990\r', 5, 'op 14'),
	('1e3a5b8e2e55284f', 8, '2026-12-21T06:17:03.272251Z', 'f37bce1bc86b5d4512c51d621268455173867653f1adb15d29a01c33a21f7875', 1, 6, 's3', 2, 1985000, 'pass', 'gauge', 'wall', '01A+0001.985\r', 5, 'op 14'),
	('1e3a5b8e2e55284f', 10, '2026-12-21T06:17:03.280201Z', '5851fb7f1724af6abd048da7559fbaaa3605760b71be3a018c048044e87e60f3', 1, 6, 'crush', 1, 64000, 'pass', 'gauge', 'block', '02A+0000.104\r', 9, 'op 14'),
	('1e3a5b8e2e55284f', 11, '2026-12-21T06:17:03.280537Z', 'a529d34ec657637fda57d364322429ea0ade6c7c955ef3d961c54826401a6439', 1, 6, 'drop', 1, 5000, 'pass', 'computed', NULL, 's3[crown] - s3[side]', NULL, 'op 14'),
	('1e3a5b8e2e55284f', 13, '2026-12-21T06:17:03.287520Z', 'b041efeca24cbc6bebfe373661f13e5d6777f38b365073702465b61902d2ff7d', 1, 13, 's3', 1, 1991000, 'pass', 'gauge', 'wall', '01A+0001.991\r', 5, 'op 14'),
	('1e3a5b8e2e55284f', 17, '2026-12-21T06:17:03.296353Z', '4c4b780027c2e2d909e753edb4fefdaea018fa61d024f9f1e64b98ec8b121c6c', 1, 13, 's3', 2, 1986000, 'pass', 'gauge', 'wall', '01A+0001.986\r', 5, 'op 14'),
	('1e3a5b8e2e55284f', 18, '2026-12-21T06:17:03.297622Z', '1e8ac26bab5714a60e8da73cc2ea32fded6e4a366a0a67a7eca48389e3cec790', 1, 13, 'crush', 1, 58000, 'pass', 'gauge', 'block', '02A+0000.098\r', 9, 'op 14'),
	('1e3a5b8e2e55284f', 19, '2026-12-21T06:17:03.297936Z', '71f4bb56c7422410b6909c6a7e8c9e864c061307c82548a1cb45aee671bcb690', 1, 13, 'drop', 1, 5000, 'pass', 'computed', NULL, 's3[crown] - s3[side]', NULL, 'op 14'),
	('1e3a5b8e2e55284f', 21, '2026-12-21T06:17:03.303401Z', '87b456dd78585210d09ca239f5107edb836245481e929ab8f3815d41353a4133', 1, 21, 's3', 1, 1989000, 'pass', 'gauge', 'wall', '01A+0001.989\r', 5, 'op 14'),
	('1e3a5b8e2e55284f', 23, '2026-12-21T06:17:03.304874Z', '53b823d1b6089cc4c3a8aba24c627872f278dbadf13991524ba7ded7cbb7b2c8', 1, 21, 's3', 2, 1984000, 'pass', 'gauge', 'wall', '01A+0001.984\r', 5, 'op 14'),
	('1e3a5b8e2e55284f', 24, '2026-12-21T06:17:03.306696Z', 'd0724ba98f3c529b0c723bf5b9d13ed183b554b74b44f262ff0d9e31c11ddb41', 1, 21, 'crush', 1, 85000, 'fail', 'gauge', 'block', '02A+0000.125\r', 9, 'op 14'),
	('1e3a5b8e2e55284f', 25, '2026-12-21T06:17:03.306925Z', 'bcc622162b88cd4c7b5eb08a51f1c4d67cabe7b46e1674d50f65e1eb31ba5d28', 1, 21, 'drop', 1, 5000, 'pass', 'computed', NULL, 's3[crown] - s3[side]', NULL, 'op 14'),
	('1e3a5b8e2e55284f', 29, '2026-12-21T06:17:03.540434Z', '7a0e7cfcc7108041f6ca9252af706391677cef19d4d37f93a539cfffaa6958f0', 27, 29, 's3', 1, 1981000, 'pass', 'typed', 'hand', '1.981', 28, 'op 14'),
	('1e3a5b8e2e55284f', 31, '2026-12-21T06:17:03.565348Z', '4928138cb44bfb607cb03378e3aeda62f028dd8fd5ad61ee74ac582c0287104a', 27, 31, 's3', 1, 1983000, 'pass', 'typed', 'hand', '1.983', 28, 'op 14'),
	('1e3a5b8e2e55284f', 34, '2026-12-21T06:18:35.575285Z', '27b2a31f355311547a0249edf4d049f68b0250021b4f6871caafadadde011024', 27, 34, 's3', 1, 1979000, 'pass', 'typed', 'hand', '1.979', 28, 'op 14'),
	('1e3a5b8e2e55284f', 36, '2026-12-21T06:18:35.588164Z', 'c7f2992e7c5c92161a8f46b208c4be9ed79cbb823340143099e803db6eda79aa', 27, 36, 's3', 1, 1982000, 'pass', 'typed', 'hand', '1.982', 28, 'op 14');


--
-- Name: batch batch_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.batch
    ADD CONSTRAINT batch_pkey PRIMARY KEY (station, seq);


--
-- Name: event event_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.event
    ADD CONSTRAINT event_pkey PRIMARY KEY (station, seq);


--
-- Name: head head_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.head
    ADD CONSTRAINT head_pkey PRIMARY KEY (station);


--
-- Name: piece piece_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.piece
    ADD CONSTRAINT piece_pkey PRIMARY KEY (station, seq);


--
-- Name: qcstation_migration qcstation_format_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.qcstation_migration
    ADD CONSTRAINT qcstation_format_pkey PRIMARY KEY (version);


--
-- Name: reading reading_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.reading
    ADD CONSTRAINT reading_pkey PRIMARY KEY (station, seq);


--
-- Name: reading reading_source_check; Type: CHECK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE public.reading
    ADD CONSTRAINT reading_source_check CHECK ((source = ANY (ARRAY['gauge'::text, 'typed'::text, 'imported'::text, 'computed'::text]))) NOT VALID;


--
-- Name: batch_by_name; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX batch_by_name ON public.batch USING btree (name, station);


--
-- Name: batch_by_part; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX batch_by_part ON public.batch USING btree (part);


--
-- Name: batch_by_time; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX batch_by_time ON public.batch USING btree ("time");


--
-- Name: event_by_batch; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX event_by_batch ON public.event USING btree (batch, station, seq);


--
-- Name: event_by_serial; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX event_by_serial ON public.event USING btree (serial);


--
-- Name: event_by_subject; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX event_by_subject ON public.event USING btree (kind, subject, station, seq);


--
-- Name: piece_by_batch; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX piece_by_batch ON public.piece USING btree (batch, station, seq);


--
-- Name: piece_by_serial; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX piece_by_serial ON public.piece USING btree (serial);


--
-- Name: reading_by_batch; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX reading_by_batch ON public.reading USING btree (batch, station, seq);


--
-- Name: batch append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.batch FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: event append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.event FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: head append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON public.head FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: piece append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.piece FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: reading append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.reading FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: head forward_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER forward_only BEFORE UPDATE ON public.head FOR EACH ROW WHEN (((new.seq <= old.seq) OR (new.station <> old.station))) EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: event event_station_batch_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.event
    ADD CONSTRAINT event_station_batch_fkey FOREIGN KEY (station, batch) REFERENCES public.batch(station, seq);


--
-- Name: piece piece_station_batch_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.piece
    ADD CONSTRAINT piece_station_batch_fkey FOREIGN KEY (station, batch) REFERENCES public.batch(station, seq);


--
-- Name: reading reading_station_batch_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.reading
    ADD CONSTRAINT reading_station_batch_fkey FOREIGN KEY (station, batch) REFERENCES public.batch(station, seq);


--
-- Name: TABLE qcstation_format; Type: ACL; Schema: public; Owner: -
--

GRANT SELECT ON TABLE public.qcstation_format TO PUBLIC;


--
-- PostgreSQL database dump complete
--


